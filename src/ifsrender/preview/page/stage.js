// The picture, and the gestures on it. A move takes a point p of a panel to scale · p + shift,
// in widths of the panel from its middle.

import { cornersOf, product } from "./plane.js";

export const STILL = { scale: 1, shift: [0, 0], turn: [0, 0] };

const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": 2, "=": 2, "-": 1 / 2, _: 1 / 2 };
const KEY_STEP = 1 / 10;
const WHEEL_PIXELS = [1, 30, 400]; // for each deltaMode
const PIXELS_TO_DOUBLE = 240;

export const composed = (first, second) => ({
  scale: first.scale * second.scale,
  shift: first.shift.map((each, k) => each * second.scale + second.shift[k]),
  turn: first.turn.map((each, k) => each * second.scale + second.turn[k]),
});

async function decoded(address) {
  if (!address) return null;
  const image = new Image();
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src: address }));
  return image;
}

export class Stage {
  picture = null;
  isClaimed = false; // a handle has taken the last press, so its drag does not pan
  onPaint = () => {};
  underlay = null; // what lies between the background and the set
  #room = { margin: 0, share: 1 };
  #move = STILL;
  #pointers = new Map();

  constructor(area, canvas, onMove) {
    Object.assign(this, { area, canvas, onMove });
    new ResizeObserver(() => this.#paint()).observe(area);
    area.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    area.addEventListener("pointerdown", (event) => this.#press(event));
    area.addEventListener("pointermove", (event) => this.#drag(event));
    for (const name of ["pointerup", "pointercancel"]) {
      area.addEventListener(name, (event) => this.#pointers.delete(event.pointerId));
    }
  }

  // It is not painted until `place` tells how far it lags behind.
  async load(picture) {
    const [image, page] = await Promise.all([picture.image, picture.page].map(decoded));
    this.picture = { ...picture, image, page };
  }

  place(move) {
    this.#move = move;
    this.#paint();
  }

  repaint() {
    this.#paint();
  }

  // Keeps `margin` pixels free on each side, and the picture within a `share` of its usual size.
  leaveRoom(margin, share) {
    this.#room = { margin, share };
    this.#paint();
  }

  // For each panel, in pixels from the stage's corner: its `corners`, and the affine map
  // `fromScene`, with the moves that the picture lags behind. The view must be flat.
  panelsOnScreen() {
    const [box, area] = [this.canvas, this.area].map((each) => each.getBoundingClientRect());
    const { size, window: [left, top], panels, to_panel: [[a, b, e], [c, d, f]] } = this.picture;
    const { scale, shift } = this.#move;
    const moved = product([scale, 0, 0, scale, ...shift], [a, b, c, d, e, f]);
    const corner = [box.left - area.left, box.top - area.top];
    const fromPage = [box.width / size[0], 0, 0, box.height / size[1], ...corner];
    return panels.map(([x, y, across, down]) => {
      const middle = [left + x + across / 2, top + y + down / 2];
      return {
        fromScene: product(fromPage, [across, 0, 0, across, ...middle], moved),
        corners: cornersOf(product(fromPage, [across / 2, 0, 0, down / 2, ...middle])),
      };
    });
  }

  // Whether the key was one of ours.
  key({ key, shiftKey }) {
    if (!this.picture) return false;
    if (key in ZOOMS) this.onMove({ ...STILL, scale: ZOOMS[key] });
    if (key in ARROWS) this.#push(ARROWS[key].map((each) => each * KEY_STEP), shiftKey);
    return key in ZOOMS || key in ARROWS;
  }

  #push(step, pans) {
    this.onMove({ ...STILL, [this.picture.can_turn && !pans ? "turn" : "shift"]: step });
  }

  #paint() {
    if (!this.picture) return;
    const { area, canvas } = this;
    const { size, window: [left, top, width, height], image, page, background } = this.picture;
    const padding = parseFloat(getComputedStyle(area).paddingLeft);
    const { margin, share } = this.#room;
    const room = [area.clientWidth, area.clientHeight].map((side) =>
      Math.min(side - 2 * margin, share * (side - 2 * padding)),
    );
    const fit = Math.min(room[0] / size[0], room[1] / size[1]);
    const sides = size.map((side) => Math.max(1, Math.round(side * fit)));
    [canvas.width, canvas.height] = sides.map((side) => Math.round(side * devicePixelRatio));
    [canvas.style.width, canvas.style.height] = sides.map((side) => `${side}px`);
    canvas.hidden = false;
    this.onPaint();

    const pen = canvas.getContext("2d");
    pen.imageSmoothingQuality = "medium";
    pen.scale(canvas.width / size[0], canvas.height / size[1]);
    const { scale, shift, turn } = this.#move;
    // Axes are drawn only while they are true.
    const isStill = scale === 1 && ![...shift, ...turn].some(Boolean);
    const underlay = this.underlay?.isShown ? this.underlay : null;
    if (page && isStill && !underlay) return pen.drawImage(page, 0, 0);
    if (background[3] === 1) {
      pen.fillStyle = `rgb(${background.slice(0, 3).map((each) => 255 * each)})`;
      pen.fillRect(0, 0, ...size);
    }
    const grain = [image.width / width, image.height / height];
    const set = underlay?.lifted(this.picture) ?? image;
    for (const [index, panel] of this.picture.panels.entries()) {
      const [x, y, across, down] = panel;
      const aboutMiddle = [-across / 2, -down / 2, across, down];
      pen.save();
      pen.translate(left + x + across / 2, top + y + down / 2);
      pen.beginPath();
      pen.rect(...aboutMiddle);
      pen.clip();
      pen.transform(scale, 0, 0, scale, shift[0] * across, shift[1] * across);
      underlay?.paint(pen, index, across);
      pen.drawImage(set, ...panel.map((each, k) => each * grain[k % 2]), ...aboutMiddle);
      pen.restore();
    }
  }

  // From the middle of the panel that `anchor` is nearest to.
  #pointAt(event, anchor = event) {
    const box = this.canvas.getBoundingClientRect();
    const { size, window: [left, top], panels } = this.picture;
    const from = ([x, y, across, down], { clientX, clientY }) => [
      (((clientX - box.left) / box.width) * size[0] - left - x - across / 2) / across,
      (((clientY - box.top) / box.height) * size[1] - top - y - down / 2) / across,
    ];
    const distance = (panel) => Math.hypot(...from(panel, anchor));
    const nearest = panels.reduce((best, each) => (distance(each) < distance(best) ? each : best));
    return from(nearest, event);
  }

  #zoom(scale, from, to = from) {
    this.onMove({ ...STILL, scale, shift: to.map((each, k) => each - scale * from[k]) });
  }

  #wheel(event) {
    if (!this.picture || event.target.closest("pre")) return;
    event.preventDefault();
    const boost = event.ctrlKey && Math.abs(event.deltaY) < 50 ? 4 : 1; // a touchpad's pinch
    const doublings = (-boost * event.deltaY * WHEEL_PIXELS[event.deltaMode]) / PIXELS_TO_DOUBLE;
    this.#zoom(2 ** Math.max(-8, Math.min(8, doublings)), this.#pointAt(event));
  }

  #press(event) {
    if (!this.picture || event.button === 2 || event.target.closest("pre, button")) return;
    document.activeElement.blur(); // so that keys steer again
    this.isClaimed = false;
    this.area.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, event);
  }

  #drag(event) {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return;
    this.#pointers.set(event.pointerId, event);
    if (this.isClaimed) return;
    const other = [...this.#pointers.values()].find((each) => each !== event) ?? event;
    const [from, to, held] = [last, event, other].map((each) => this.#pointAt(each, other));
    if (other === event) {
      return this.#push(to.map((each, k) => each - from[k]), event.shiftKey || event.buttons === 4);
    }
    const apart = (point) => Math.max(0.01, Math.hypot(point[0] - held[0], point[1] - held[1]));
    const between = (point) => point.map((each, k) => (each + held[k]) / 2);
    this.#zoom(apart(to) / apart(from), between(from), between(to));
  }
}
