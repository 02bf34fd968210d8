// What the controls that edit the scene have in common.

// A reason from the server, which starts in lower case, as a sentence.
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

export function tell(note, ...reasons) {
  note.textContent = [...new Set(reasons.filter(Boolean))].map(sentence).join(" ");
  note.hidden = !note.textContent;
}

// A text field. What is being typed stays as it is when news comes.
export function typed(field, onText) {
  field.oninput = () => (field.isAhead = true);
  field.onblur = () => (field.isAhead = false);
  field.onchange = () => {
    field.isAhead = false;
    onText(field.value.trim());
  };
}

// A slider or a colour's picker. All that it goes through until it is let go is one step of undo.
export function slid(input, onText) {
  let gesture = null;
  input.oninput = () => {
    input.isAhead = true;
    gesture ??= Date.now();
    onText(input.value, gesture);
  };
  input.onchange = input.onblur = () => {
    input.isAhead = false;
    gesture = null;
  };
}

export function fill(input, value) {
  if (!input.isAhead) input.value = value;
}

export const gradient = (colors) => `linear-gradient(to right, ${colors.join()})`;
