// The button that has the server fit the maps to the underlay, and what is told of that.

import { byId } from "./controls.js";
import { tell } from "./fields.js";

const NO_PICTURE = "there is no picture to fit the maps to; drop, paste or choose one first";

function base64Of(bytes) {
  const parts = [];
  for (let at = 0; at < bytes.length; at += 2 ** 14) {
    parts.push(String.fromCharCode(...bytes.subarray(at, at + 2 ** 14)));
  }
  return btoa(parts.join(""));
}

export class Fit {
  #isRunning = false;

  // `request` posts once all changes have been sent.
  constructor(underlay, request) {
    Object.assign(this, { underlay, request });
    byId("fit").onclick = () => (this.#isRunning ? this.#ask("stop-fit", {}) : this.#begin());
    underlay.onLay = () => {
      if (this.#isRunning) this.#ask("stop-fit", { keeps_best: false });
      else this.#say([], false);
    };
  }

  // The news `fit`. Its `progress` is null once the fit has ended.
  show({ progress, lines, is_poor }) {
    this.#isRunning = progress !== null;
    byId("fit").textContent = this.#isRunning ? "Stop" : "Fit";
    byId("fit-progress").hidden = !this.#isRunning;
    byId("fit-progress").value = Math.max(0.04, progress ?? 0);
    this.#say(lines, is_poor);
  }

  // The server has gone.
  stop() {
    this.show({ progress: null, lines: [], is_poor: false });
    byId("fit").disabled = true;
  }

  async #begin() {
    const { target } = this.underlay;
    if (!target) return this.#say([NO_PICTURE], true);
    const { pixels: { width, height, data }, corners } = target;
    await this.#ask("fit", { size: [width, height], pixels: base64Of(data), corners });
  }

  async #ask(path, body) {
    await this.request(path, JSON.stringify(body)).catch(({ message }) => this.#say([message], true));
  }

  #say(lines, isPoor) {
    tell(byId("fit-note"), ...lines);
    byId("fit-note").classList.toggle("poor", isPoor);
    if (lines.length && !this.#isRunning) byId("fit-note").scrollIntoView({ block: "nearest" });
  }
}
