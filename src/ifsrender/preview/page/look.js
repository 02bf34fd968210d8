// The controls of palette, brightness, gamma and background.

import { byId, element, slideTo } from "./controls.js";
import { fill, gradient, slid, tell, typed } from "./fields.js";

const SLIDERS = {
  plain: { brightness: { min: -4, max: 4, step: 0.05 }, gamma: { min: 0.3, max: 6, step: 0.05 } },
  flame: { brightness: { min: 0, max: 40, step: 0.1 }, gamma: { min: 1, max: 8, step: 0.05 } },
};

export class Look {
  #kind = null;
  #palettes = null; // a promise, from when the list is first opened

  constructor(edit) {
    this.set = (key, text, gesture) => edit({ do: "look", key, text, gesture });
    for (const key of ["palette", "brightness", "gamma", "background"]) {
      typed(byId(key), (text) => this.set(key, text));
      if (key === "palette") continue;
      slid(byId(`${key}-input`), (text, gesture) => {
        byId(key).value = text;
        this.set(key, text, gesture);
      });
    }
    byId("swatch").onclick = () => this.#open(byId("palette-list").hidden);
    byId("palette-search").oninput = () => this.#list();
    byId("palette-list").onkeydown = (event) => this.#key(event);
  }

  show(look) {
    const { palette, brightness, gamma, background } = look;
    const kind = look.is_flame ? "flame" : "plain";
    byId("look-section").hidden = false;
    byId("swatch").style.backgroundImage = gradient(palette.colors);
    fill(byId("palette"), palette.text);
    fill(byId("background"), background.text);
    fill(byId("background-input"), background.color.slice(0, 7));
    for (const [key, slider] of Object.entries(SLIDERS[kind])) {
      const range = byId(`${key}-input`);
      if (kind !== this.#kind) Object.assign(range, slider);
      if (range.isAhead) continue;
      slideTo(range, slider, look[key].value);
      fill(byId(key), Number(look[key].value.toPrecision(6)));
    }
    this.#kind = kind;
    byId("brightness").title = look.is_flame ? "The flame's brightness" : "In stops: 1 doubles it";
    for (const [key, { why }] of Object.entries({ palette, brightness, gamma, background })) {
      byId(key).disabled = byId(key === "palette" ? "swatch" : `${key}-input`).disabled = !!why;
    }
    if (palette.why) this.#open(false);
    tell(byId("look-why"), palette.why, brightness.why, gamma.why, background.why);
  }

  #open(isOpen) {
    byId("palette-list").hidden = !isOpen;
    byId("swatch").ariaExpanded = isOpen;
    if (!isOpen) return;
    if (matchMedia("(hover)").matches) byId("palette-search").focus();
    this.#list();
  }

  async #list() {
    this.#palettes ??= fetch("swatches").then((response) => response.json()).catch(() => ({}));
    const { palettes } = await this.#palettes;
    if (!palettes) {
      this.#palettes = null;
      return tell(byId("palette-note"), "the palettes could not be listed; type a name");
    }
    const words = byId("palette-search").value.toLowerCase().split(/\s+/);
    const fits = ({ name, kind }) => words.every((w) => `${name} ${kind}`.toLowerCase().includes(w));
    const found = palettes.filter(fits);
    const isExact = ({ name }) => name.toLowerCase() === words[0];
    found.sort((first, second) => isExact(second) - isExact(first));
    byId("swatches").replaceChildren(...found.map((each) => this.#row(each)));
    tell(byId("palette-note"), !found.length && "no palette has that name or kind");
  }

  #row({ name, kind, colors }) {
    const strip = element("span", { className: "strip" });
    strip.style.backgroundImage = gradient(colors);
    const row = element("button", { title: `${name}: ${kind}` }, strip, element("span", {}, name));
    row.tabIndex = -1; // the arrows go through them
    row.onclick = () => this.set("palette", name);
    return row;
  }

  #key(event) {
    const stops = [byId("palette-search"), ...byId("swatches").children];
    const place = stops.indexOf(event.target);
    if (event.key === "Escape") {
      this.#open(false);
      byId("swatch").focus();
    } else if (event.key === "Enter" && place === 0) stops[1]?.click();
    else if (event.key === "ArrowDown") stops[place + 1]?.focus();
    else if (event.key === "ArrowUp") stops[place - 1]?.focus();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
