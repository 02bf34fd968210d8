// The drawing over the picture: the sets' frames, their copies, and the grips.

import { boxOnScreen, homeOnScreen } from "./gestures.js";
import { GRIPS, Spacing, cageOf, placeOn } from "./grips.js";
import {
  applied, axesOf, cornersOf, determinant, distance, holds, length, middleOf, minus, plus,
} from "./plane.js";

const MANY = 40; // with more maps than this, their grips are dots
const FARTHEST = 1e6; // pixels: a browser cannot draw an outline that goes beyond
const FINGER = 44; // pixels
const FLAG = [26, 11]; // the most pixels that the mark of a copy's top left corner takes

const ICONS = {
  turn: "M4.6 1.2A4.7 4.7 0 1 1 3.3-3.3M3.9-6.2V-2.8H.5",
  flip: "M-5.5 0H5.5M-3.2-5.4H3.2L0-2.4ZM-3.2 5.4H3.2L0 2.4Z",
  shear: "M-2.5-3.5H5.5L2.5 3.5H-5.5Z",
};
const CURSORS = ["ew-resize", "nwse-resize", "ns-resize", "nesw-resize"];

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const isDrawable = (points) => points.flat().every((each) => Math.abs(each) < FARTHEST);
const pathOf = (points) => (isDrawable(points) ? `M${points.join("L")}Z` : "");

// A flag in the top left corner, longer along the top, so that every turn and flip of it differs.
function flagOf(box) {
  const [along, down] = axesOf(box).map((axis, k) => Math.min(FLAG[k] / length(axis), 0.9 - k / 2));
  return pathOf([[-1, 1], [along - 1, 1], [-1, 1 - down]].map((each) => applied(box, each)));
}

function put(element, point, angle = 0) {
  element.classList.toggle("away", !point);
  if (point) element.setAttribute("transform", `translate(${point}) rotate(${angle})`);
}

// A line over a wider one of the opposite shade, which shows on any picture.
class Outline {
  #shown = null;

  constructor(name) {
    this.paths = ["casing", "line", "flag"].map((each) => drawn("path", { class: each }));
    this.element = drawn("g", { class: name }, ...this.paths);
  }

  show(box, clip) {
    if (this.#shown === `${box} ${clip}`) return;
    this.#shown = `${box} ${clip}`;
    const outline = pathOf(cornersOf(box));
    [outline, outline, flagOf(box)].forEach((path, k) => this.paths[k].setAttribute("d", path));
    const corners = clip?.map(([x, y]) => `${x}px ${y}px`);
    this.element.style.clipPath = clip ? `polygon(${corners}) view-box` : "";
  }
}

function gripElement({ does }) {
  const face = {
    scale: () => [drawn("rect", { class: "knob", x: -4, y: -4, width: 8, height: 8, rx: 1.5 })],
    stretch: () => [drawn("rect", { class: "knob", x: -7, y: -2.5, width: 14, height: 5, rx: 2.5 })],
  }[does]?.() ?? [drawn("circle", { class: "disc", r: 10 }), drawn("path", { d: ICONS[does] })];
  const reach = drawn("circle", { class: "reach" });
  return drawn("g", { class: `grip ${does}`, role: "button" }, drawn("title", {}), reach, ...face);
}

export class Overlay {
  #parts = new Map(); // each copy's {outline, badge, offset}, by its map's index
  #frames = drawn("g", {});
  #outlines = drawn("g", {});
  #cage = drawn("path", { class: "cage" });
  #grips = GRIPS.map(gripElement);
  #tools = drawn("g", {}, this.#cage, ...this.#grips);
  #snap = drawn("circle", { class: "snap away", r: 8 });
  #badges = drawn("g", {});
  #isCoarse = matchMedia("(pointer: coarse)");

  // No grip goes under the `switches`.
  constructor(svg, switches) {
    Object.assign(this, { svg, switches });
    svg.append(this.#frames, this.#outlines, this.#tools, this.#snap, this.#badges);
  }

  badgeOf(index) {
    return this.#parts.get(index)?.badge;
  }

  // The index of the map whose badge an element is, or is in.
  indexAt(element) {
    const index = element.closest?.(".badge")?.dataset.index;
    return index === undefined ? null : Number(index);
  }

  gripAt(element) {
    return GRIPS[this.#grips.indexOf(element.closest(".grip"))];
  }

  // The smallest copy at a point. One that is larger than the stage is left for panning.
  copyAt(copies, point) {
    const room = Math.hypot(this.svg.clientWidth, this.svg.clientHeight) / 3;
    const isHit = (box) => holds(box, point) && axesOf(box).every((each) => length(each) < room);
    const area = (copy) => Math.abs(determinant(boxOnScreen(copy)));
    return copies.filter((each) => isHit(boxOnScreen(each))).sort((a, b) => area(a) - area(b))[0];
  }

  hover(index) {
    for (const [own, { outline, badge }] of this.#parts) {
      for (const each of [outline.element, badge]) each.classList.toggle("hovered", own === index);
    }
  }

  // While a `grip` is held, the badges keep their places on their copies.
  show(copies, chosen, grip, snap) {
    const isMany = copies.length > MANY;
    const isCoarse = this.#isCoarse.matches;
    const gap = isMany ? 16 : isCoarse ? FINGER : 24;
    const spacing = new Spacing([this.svg.clientWidth, this.svg.clientHeight], gap);
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = this.switches;
    spacing.avoid({ left: offsetLeft, top: offsetTop, width: offsetWidth, height: offsetHeight });
    this.svg.classList.toggle("many", isMany);
    this.svg.classList.toggle("held", Boolean(grip));

    this.#match(copies);
    this.#showFrames(copies);
    for (const copy of copies) {
      const part = this.#parts.get(copy.index);
      const box = boxOnScreen(copy);
      const middle = middleOf(box);
      part.outline.show(box, copy.clip);
      if (!grip) {
        // A badge waits at the stage's edge while its copy is out of view, unless there are many.
        const isShown = !isMany || copy === chosen || spacing.holds(middle);
        const place = isShown ? spacing.take(middle) : null;
        part.offset = place && minus(place, middle);
        put(part.badge, place);
      } else if (copy === chosen && part.offset) put(part.badge, plus(middle, part.offset));
      part.badge.firstChild.setAttribute("r", gap / 2);
      for (const each of [part.outline.element, part.badge]) {
        each.style.setProperty("--own", copy.color);
        each.classList.toggle("selected", copy === chosen);
      }
    }
    this.#showGrips(chosen, grip, spacing, isCoarse ? FINGER : 24);
    put(this.#snap, snap?.point);
  }

  // Elements last as long as their maps, so that one keeps the focus.
  #match(copies) {
    const indices = new Set(copies.map((each) => each.index));
    for (const [index, { outline, badge }] of this.#parts) {
      if (indices.has(index)) continue;
      this.#parts.delete(index);
      outline.element.remove();
      badge.remove();
    }
    let next = null;
    for (const { index, number } of copies.toReversed()) {
      if (!this.#parts.has(index)) {
        const label = { role: "button", tabindex: 0, "aria-label": `Move map ${number}` };
        const badge = drawn(
          "g",
          { class: "badge", "data-index": index, ...label },
          drawn("circle", { class: "reach" }),
          drawn("g", { class: "face" }, drawn("circle", { r: 10 }), drawn("text", {}, `${number}`)),
        );
        const outline = new Outline("copy");
        this.#parts.set(index, { outline, badge });
        this.#outlines.prepend(outline.element);
        this.#badges.insertBefore(badge, next);
      }
      next = this.badgeOf(index);
    }
  }

  #showFrames(copies) {
    const own = copies.filter((each) => !each.is_final);
    const boxes = new Map(own.map((each) => [`${homeOnScreen(each)}`, each]));
    const outlines = [...boxes.values()].map((copy) => {
      const outline = new Outline("frame");
      outline.show(homeOnScreen(copy), copy.clip);
      return outline.element;
    });
    this.#frames.replaceChildren(...outlines);
  }

  #showGrips(copy, held, spacing, size) {
    this.#tools.classList.toggle("away", !copy);
    if (!copy) return;
    this.#tools.style.setProperty("--own", copy.color);
    const box = boxOnScreen(copy);
    const cage = cageOf(box, size + 2, Math.sign(determinant(copy.toScreen)));
    const isGrown = distance(applied(cage, [1, 1]), applied(box, [1, 1])) > 1;
    this.#cage.setAttribute("d", isGrown && !held ? pathOf(cornersOf(cage)) : "");
    const clear = 0.7 * spacing.gap; // a badge is on top, but leaves a grip's middle free
    GRIPS.forEach((grip, k) => {
      const element = this.#grips[k];
      const { point, angle } = placeOn(cage, grip, size + 2);
      const isShown = held ? grip === held : grip.isOutside || spacing.holds(point);
      put(element, isShown ? (held ? point : spacing.take(point, clear)) : null, angle);
      const verb = grip.does[0].toUpperCase() + grip.does.slice(1);
      element.ariaLabel = element.firstChild.textContent = `${verb} map ${copy.number}${grip.label}`;
      element.children[1].setAttribute("r", size / 2);
      const [x, y] = minus(point, middleOf(cage));
      const way = Math.round((4 * Math.atan2(y, x)) / Math.PI) + 4;
      element.style.cursor = grip.isOutside ? "" : CURSORS[way % 4];
    });
  }
}
