// Where the grips go on the screen. No two overlap, so each can be taken by its middle.

import {
  SQUARE, applied, axesOf, cross, determinant, directionsOf, distance, leftOf, length, middleOf,
  plus, spanning, times,
} from "./plane.js";

const CORNER_NAMES = ["bottom left", "bottom right", "top right", "top left"];
const SIDES = { right: [1, 0], top: [0, 1], left: [-1, 0], bottom: [0, -1] };
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const MOST_TRIES = 4000;

// The grips of the selected map. `spot` is a place on the square, and `label` follows its number.
export const GRIPS = [
  ...SQUARE.map((spot, k) => ({ does: "scale", spot, label: ` from its ${CORNER_NAMES[k]}` })),
  ...Object.entries(SIDES).map(([side, spot]) => ({ does: "stretch", spot, label: `, ${side} side` })),
  { does: "turn", spot: SIDES.top, label: "", isOutside: true },
  { does: "flip", spot: SIDES.left, label: "", isOutside: true },
  { does: "shear", spot: SIDES.bottom, label: " across", isOutside: true },
  { does: "shear", spot: SIDES.right, label: " up and down", isOutside: true },
];

// The box that carries a copy's grips: its own, grown where it is too thin or small for them.
export function cageOf(box, room, sense) {
  let directions = directionsOf(box, 0.5, sense);
  const sine = cross(...directions);
  const sides = axesOf(box).map(length);
  if (Math.abs(sine) < 0.3) {
    const short = sides[0] < sides[1] ? 0 : 1;
    const square = times(leftOf(directions[1 - short]), Math.sign(sine) * (short ? 1 : -1));
    directions = directions.with(short, square);
    sides[short] = Math.abs(determinant(box)) / sides[1 - short];
  }
  const axes = directions.map((each, k) => times(each, Math.max(sides[k], room)));
  return spanning(...axes, middleOf(box));
}

// A grip's place on a cage, and the angle of the side that it belongs to.
export function placeOn(cage, { spot, isOutside }, gap) {
  const [across, up] = axesOf(cage);
  const [side, outwards] = spot[0] && !spot[1] ? [up, across] : [across, up];
  const beyond = isOutside ? 1 + gap / length(outwards) : 1;
  const point = applied(cage, times(spot, beyond));
  return { point, angle: (Math.atan2(side[1], side[0]) * 180) / Math.PI };
}

// Hands out places in a rectangle that are at least `gap` apart.
export class Spacing {
  #taken = new Map(); // by squares of side `gap`

  constructor(size, gap) {
    Object.assign(this, { size, gap });
  }

  holds(point) {
    return point.every((each, k) => each >= this.gap / 2 && each <= this.size[k] - this.gap / 2);
  }

  // Keeps all grips off an element, by its rectangle.
  avoid({ left, top, width, height }) {
    for (let x = 0; x <= width; x += this.gap / 4) this.#mark([left + x, top + height / 2]);
  }

  // The place nearest to the wanted one, by a spiral about it, that has no other within `clear`.
  take(wanted, clear = this.gap) {
    const edge = this.gap / 2;
    const start = wanted.map((each, k) => Math.max(edge, Math.min(each, this.size[k] - edge)));
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const angle = tries * GOLDEN_ANGLE;
      const radius = 0.3 * this.gap * Math.sqrt(tries);
      const point = plus(start, times([Math.cos(angle), Math.sin(angle)], radius));
      if (this.holds(point) && this.#isFree(point, clear)) return this.#mark(point);
    }
    return null;
  }

  #square([x, y], across = 0, down = 0) {
    return (Math.floor(x / this.gap) + across) * 4096 + Math.floor(y / this.gap) + down;
  }

  #isFree(point, clear) {
    for (let k = 0; k < 9; k++) {
      const near = this.#taken.get(this.#square(point, (k % 3) - 1, Math.floor(k / 3) - 1));
      if (near?.some((each) => distance(each, point) < 0.99 * clear)) return false;
    }
    return true;
  }

  #mark(point) {
    const square = this.#square(point);
    this.#taken.set(square, [...(this.#taken.get(square) ?? []), point]);
    return point;
  }
}
