// What the handles do to a map. `frame` is the box about the set that the map copies.
//
// Turning, scaling, stretching and shearing each give a *course*: the maps `at(value)`, of which
// the present one has `value`. `simple` lists the values to snap to, each with its name. Drags and
// keys differ only in how they choose a value. An `anchor` is the point of the square that stays.

import {
  DEGREE, applied, axesOf, cross, determinant, directionsOf, dot, inverse, length, minus, plus,
  product, rotation, shifted, spanning, times, unit,
} from "./plane.js";

const GOLDEN = (Math.sqrt(5) - 1) / 2;
const FRACTIONS = "1/16 1/10 1/8 1/6 1/5 1/4 1/3 2/5 1/2 3/5 2/3 3/4 4/5 9/10 1 5/4 3/2 2 3 4";
const RATIOS = [
  ...FRACTIONS.split(" ").map((name) => [name.split("/").reduce((top, x) => top / x) * 1, name]),
  [GOLDEN ** 2, "1/φ²"], [3 ** -0.5, "1/√3"], [GOLDEN, "1/φ"], [Math.SQRT1_2, "1/√2"],
  [Math.SQRT2, "√2"],
];
const SIGNED_RATIOS = [...RATIOS, [0, "0"], ...RATIOS.map(([value, name]) => [-value, `−${name}`])];
const ANGLES = Array.from({ length: 721 }, (_, k) => k - 360).filter((x) => !(x % 15 && x % 36));
const NOTHING = 1e-9; // a scale below this counts as 0

// As a person would write it.
export const shown = (number, places) => `${Number(number.toFixed(places))}`.replace("-", "−");
const degrees = (angle) => `${shown(180 - ((540 - angle) % 360), 1)}°`;

// The map with this linear part that has the same image of the frame's `anchor`.
function anchored(linear, map, frame, anchor) {
  const point = applied(frame, anchor);
  return shifted(linear, minus(applied(map, point), applied(linear, point)));
}

// The map that takes the frame's axes to these.
const withAxes = (axes, frame) => product(spanning(...axes, [0, 0]), inverse(frame));

// The angle of the image of the x-axis, or for a map that has none, of the y-axis.
function angleOf(map) {
  const [[x, y]] = directionsOf(map, NOTHING);
  return Math.atan2(y, x) / DEGREE;
}

export function turning(map, frame) {
  const value = angleOf(map);
  const at = (angle) => anchored(product(rotation(angle - value), map), map, frame, [0, 0]);
  return { value, at, simple: ANGLES.map((each) => [each, degrees(each)]) };
}

// The value is the scale of the longer axis. A map to a point grows into a copy of the frame.
export function scaling(map, frame, anchor) {
  const value = Math.max(...axesOf(map).map(length));
  const axes = value > NOTHING ? axesOf(map).map((x) => times(x, 1 / value)) : [[1, 0], [0, 1]];
  const at = (scale) =>
    anchored(spanning(...axes.map((each) => times(each, scale)), [0, 0]), map, frame, anchor);
  return { value, at, simple: RATIOS, least: Math.min(value, 0.005) };
}

// The frame's axes under the map, with the directions in which they grow.
function imageOf(map, frame) {
  const box = product(map, frame);
  const sides = axesOf(frame).map(length);
  const axes = axesOf(box);
  const directions = directionsOf(box, NOTHING * sides[0], Math.sign(determinant(frame)));
  return { axes, sides, directions };
}

// The value is the scale along one axis, 0 or 1. Below 0, the copy has turned over.
export function stretching(map, frame, axis, anchor) {
  const { axes, sides, directions } = imageOf(map, frame);
  const value = dot(axes[axis], directions[axis]) / sides[axis];
  const at = (scale) => {
    const grown = plus(axes[axis], times(directions[axis], (scale - value) * sides[axis]));
    return anchored(withAxes(axes.with(axis, grown), frame), map, frame, anchor);
  };
  return { value, at, simple: SIGNED_RATIOS };
}

// The end of one axis slides along the other. The value is the tangent of its lean.
export function shearing(map, frame, axis, anchor) {
  const { axes, sides, directions } = imageOf(map, frame);
  const along = directions[1 - axis];
  const gap = Math.abs(cross(axes[axis], along));
  const height = gap > NOTHING * sides[axis] ? gap : sides[axis];
  const value = dot(axes[axis], along) / height;
  const at = (lean) => {
    const leaning = plus(axes[axis], times(along, (lean - value) * height));
    return anchored(withAxes(axes.with(axis, leaning), frame), map, frame, anchor);
  };
  const angles = ANGLES.filter((each) => Math.abs(each) < 90 && each % 15 === 0);
  return { value, at, simple: angles.map((x) => [Math.tan(x * DEGREE), `shear ${degrees(x)}`]) };
}

// The copy's mirror image, in the same place.
export function flipped(map, frame, axis) {
  const { axes } = imageOf(map, frame);
  return anchored(withAxes(axes.with(axis, times(axes[axis], -1)), frame), map, frame, [0, 0]);
}

// The part of a step that lies along the frame.
export function alongFrame(step, frame) {
  const direction = unit(axesOf(frame)[0]);
  return times(direction, dot(step, direction));
}

// A map in words, for the readout.
export function described(map) {
  const [across, up] = axesOf(map);
  const scales = [...new Set([across, up].map((each) => shown(length(each), 3)))];
  const words = [`scale ${scales.join(" × ")}`, degrees(angleOf(map))];
  const lean = Math.atan2(dot(across, up), Math.abs(cross(across, up))) / DEGREE;
  if (Math.abs(lean) >= 0.05 && Math.min(length(across), length(up)) > NOTHING) {
    words.push(`shear ${degrees(lean)}`);
  }
  if (determinant(map) < -NOTHING) words.push("flipped");
  return words.join(" · ");
}
