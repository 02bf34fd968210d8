// The fields and sliders of the params, and the player. A scene's text only ever becomes text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A value beyond a slider's ends widens it, to as far again from its middle. Ends that the scene
// gives stay where they are.
export function slideTo(range, { min, max, step, is_fixed }, value) {
  if (!is_fixed && (value < Number(range.min) || value > Number(range.max))) {
    const reach = 2 * Math.abs(value - (min + max) / 2);
    const unit = 10 ** Math.floor(Math.log10(reach));
    const ends = [Math.floor, Math.ceil].map((rounded, k) => {
      const end = (min + max) / 2 + (k ? reach : -reach);
      return rounded(end / Math.max(unit, step)) * Math.max(unit, step);
    });
    if (min >= 0 && value >= 0) ends[0] = Math.max(0, ends[0]);
    [range.min, range.max] = ends.map((end) => Number(end.toPrecision(14)));
  }
  range.value = value;
}

export class Params {
  #rows = new Map();

  constructor(onChange) {
    this.onChange = onChange;
  }

  build(sliders) {
    this.#rows = new Map(Object.keys(sliders).map((name) => [name, this.#row(name, sliders[name])]));
    byId("params").replaceChildren(...[...this.#rows.values()].map((row) => row.box));
    byId("param-section").hidden = !this.#rows.size;
  }

  // What is being typed stays as it is.
  show(values) {
    for (const [name, { text, parts }] of Object.entries(values)) {
      const row = this.#rows.get(name);
      if (!row || row.isAhead) continue;
      if (!row.isTyping) row.field.value = text;
      row.parts = [...parts];
      row.ranges.forEach((range, k) => slideTo(range, row.sliders[k], parts[k]));
    }
  }

  // The server has taken every change, so its values no longer lag behind the sliders.
  settle(values) {
    for (const row of this.#rows.values()) row.isAhead = false;
    this.show(values);
  }

  #row(name, sliders) {
    const field = element("input", { type: "text", id: `param-${name}`, maxLength: 1000 });
    field.spellcheck = false;
    const roles = sliders.length > 1 ? ["real part", "imaginary part"] : ["slider"];
    const ranges = sliders.map((each, k) =>
      element("input", { type: "range", ariaLabel: `${name}, ${roles[k]}`, ...each }),
    );
    const label = element("label", { htmlFor: field.id }, name);
    const below = element("div", { className: "row" }, ...ranges);
    const box = element("div", { className: "param" }, label, field, below);
    const row = { box, field, sliders, ranges, parts: [0, 0], isTyping: false, isAhead: false };
    const change = () => {
      Object.assign(row, { isTyping: false, isAhead: true });
      this.onChange(name, field.value.trim());
    };
    field.oninput = () => (row.isTyping = true);
    field.onblur = () => (row.isTyping = false);
    field.onchange = change;
    ranges.forEach((range, k) => {
      range.oninput = () => {
        row.parts[k] = range.valueAsNumber;
        const [x, y] = row.parts;
        field.value = y ? `${x} ${y < 0 ? "-" : "+"} ${Math.abs(y)}i` : x;
        change();
      };
    });
    return row;
  }
}

// It keeps the animation's pace, and leaves out the frames that there is no time to draw.
export class Player {
  #animation = null;
  #timer = null;

  constructor(onFrame, isWaiting) {
    Object.assign(this, { onFrame, isWaiting });
    byId("play").onclick = () => this.toggle();
    byId("frame").oninput = () => {
      this.pause();
      onFrame(byId("frame").valueAsNumber);
    };
  }

  build(animation) {
    this.pause();
    this.#animation = animation;
    byId("player").hidden = !animation;
    if (animation) byId("frame").max = animation.frames - 1;
  }

  show(frame) {
    if (!byId("frame").matches(":active")) byId("frame").value = frame ?? 0;
    byId("frame-number").value = frame === null ? "" : `${frame + 1} of ${this.#animation?.frames}`;
  }

  pause() {
    clearInterval(this.#timer);
    this.#timer = null;
    byId("play").textContent = "Play";
  }

  toggle() {
    if (this.#timer || !this.#animation) return this.pause();
    const { frames, fps, loops } = this.#animation;
    let shown = null;
    let place = byId("frame").valueAsNumber % Math.max(1, frames - 1);
    let then = performance.now();
    byId("play").textContent = "Pause";
    this.#timer = setInterval(() => {
      if (this.isWaiting()) return;
      const now = performance.now();
      if (shown !== null) place += (Math.min(now - then, 250) * fps) / 1000;
      then = now;
      const frame = loops ? Math.floor(place) % frames : Math.min(Math.floor(place), frames - 1);
      if (frame !== shown) this.onFrame((shown = frame));
      if (!loops && frame === frames - 1) this.pause();
    }, 8);
  }
}
