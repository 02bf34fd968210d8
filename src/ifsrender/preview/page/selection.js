// Which map is selected, as an index into the news `maps.items`, or null.

export let selected = null;
const listeners = [];

export function select(index) {
  if (index === selected) return;
  selected = index;
  for (const listener of listeners) listener(index);
}

export const onSelect = (listener) => listeners.push(listener);
