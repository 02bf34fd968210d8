// The map that a drag or a key asks for, with snapping.
//
// A *copy* is a map as the page shows it: `affine`; as boxes, the `frame` of the set that it copies
// and the `home` frame of the set that it is in; and `toScreen`, from the plane of its image to
// pixels. `targets` are {point, name}: places on the screen to snap to.

import {
  DEGREE, applied, appliedToStep, axesOf, cornersOf, cross, distance, dot, inverse, length,
  middleOf, minus, plus, product, shifted, times,
} from "./plane.js";
import { alongFrame, flipped, scaling, shearing, stretching, turning } from "./reshaping.js";

const REACH = 16; // pixels from which a moved corner snaps to another
const NEAR = 6; // the same for a corner on its course
const LINE_GRIP = 16; // pixels by which a drag may stray, and keep a copy on its line
const KEY_PIXELS = 4; // about how far an arrow moves

export const boxOnScreen = ({ toScreen, frame, affine }, map = affine) =>
  product(toScreen, map, frame);

export const homeOnScreen = ({ toScreen, home }) => product(toScreen, home);

const least = (items, cost) =>
  items.reduce((best, each) => (best && cost(best) <= cost(each) ? best : each), null);

// Each of these gives {affine, snap}, where `snap` is what it snapped to, if anything.

function move(copy, [from, to], targets) {
  const toPlane = inverse(copy.toScreen);
  let step = appliedToStep(toPlane, minus(to, from));
  if (copy.is_on_line) {
    const along = alongFrame(step, copy.frame);
    if (length(appliedToStep(copy.toScreen, minus(step, along))) < LINE_GRIP) step = along;
  }
  const affine = shifted(copy.affine, step);
  const own = snapPoints(copy, affine);
  const pairs = (targets ?? []).flatMap((snap) =>
    own.map((point) => ({ snap, gap: minus(snap.point, point) })),
  );
  const best = least(pairs, ({ gap }) => length(gap));
  if (!best || length(best.gap) > REACH) return { affine };
  return { affine: shifted(affine, appliedToStep(toPlane, best.gap)), snap: best.snap };
}

// A copy's corners on the screen; or for a set on a line, its ends.
export function snapPoints(copy, map = copy.affine) {
  const box = boxOnScreen(copy, map);
  return copy.is_on_line ? [applied(box, [-1, 0]), applied(box, [1, 0])] : cornersOf(box);
}

function simplest(course, value) {
  const [simple, name] = least(course.simple, ([each]) => Math.abs(each - value));
  return { affine: course.at(simple), snap: { name } };
}

function turn(copy, drag, targets) {
  const course = turning(copy.affine, copy.frame);
  const middle = middleOf(boxOnScreen(copy));
  const [from, to] = drag.map((each) => appliedToStep(inverse(copy.toScreen), minus(each, middle)));
  const angle = course.value + Math.atan2(cross(from, to), dot(from, to)) / DEGREE;
  return targets ? simplest(course, angle) : { affine: course.at(angle) };
}

// On these courses every point goes along a line. The one at `spot` follows the pointer.
function slide(course, spot, copy, [from, to], targets) {
  const [before, after] = [0, 1].map((more) => course.at(course.value + more));
  const valueFor = (start, end, step) => {
    const pace = minus(end, start);
    return course.value + dot(step, pace) / dot(pace, pace);
  };
  const ends = [before, after].map((map) => applied(boxOnScreen(copy, map), spot));
  const value = Math.max(valueFor(...ends, minus(to, from)), course.least ?? -Infinity);
  if (!targets) return { affine: course.at(value) };

  // A target that a corner is about to pass through wins over a simple value.
  const [starts, further] = [before, after].map((map) => snapPoints(copy, map));
  const meetings = starts.flatMap((start, k) => {
    const pace = minus(further[k], start);
    const at = (each) => plus(start, times(pace, each - course.value));
    if (length(pace) < 1) return [];
    return targets
      .map((snap) => ({ snap, met: valueFor(start, further[k], minus(snap.point, start)) }))
      .filter(({ snap, met }) => distance(at(met), snap.point) < 1 && !(met < course.least))
      .filter(({ met }) => distance(at(met), at(value)) < NEAR);
  });
  const best = least(meetings, ({ met }) => Math.abs(met - value));
  return best ? { affine: course.at(best.met), snap: best.snap } : simplest(course, value);
}

// `grip` is {does, spot}, where `spot` is its place on the square; `drag` is two points of the
// screen. Without `targets` nothing snaps. The opposite side stays, or if `isCentred` the middle.
export function dragged(copy, { does, spot }, drag, targets, isCentred) {
  if (does === "move") return move(copy, drag, targets);
  if (does === "turn") return turn(copy, drag, targets);
  const { affine, frame } = copy;
  const axis = spot[0] ? 0 : 1;
  if (does === "flip") return { affine: flipped(affine, frame, axis) };
  const anchor = isCentred ? [0, 0] : [-spot[0], copy.is_on_line ? 0 : -spot[1]];
  const course =
    does === "scale"
      ? scaling(affine, frame, anchor)
      : { stretch: stretching, shear: shearing }[does](affine, frame, axis, anchor);
  return slide(course, spot, copy, drag, targets);
}

const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };
const FLIPS = { f: 0, v: 1 };
// Each course that keys follow: the keys that lower its value, those that raise it, and their step.
const COURSES = [
  [turning, "e", "q", 1],
  [(map, frame) => scaling(map, frame, [0, 0]), "-_<", "+=>", 0.01],
  [(map, frame) => stretching(map, frame, 0, [0, 0]), "a", "d", 0.01],
  [(map, frame) => stretching(map, frame, 1, [0, 0]), "s", "w", 0.01],
  [(map, frame) => shearing(map, frame, 1, [0, 0]), "z", "x", 0.02],
];

// What a key does to a copy, or null if it is none of ours.
export function keyed(copy, event, isSnapping) {
  const { affine, frame, toScreen } = copy;
  const key = event.key.toLowerCase();
  if (key in FLIPS) return { affine: flipped(affine, frame, FLIPS[key]) };
  if (key in ARROWS) {
    // The step is a round number in the scene's units.
    const step = appliedToStep(inverse(toScreen), times(ARROWS[key], KEY_PIXELS));
    const power = 10 ** Math.floor(Math.log10(length(step)));
    const size = power * [5, 2, 1].find((each) => each * power <= 1.001 * length(step));
    return { affine: shifted(affine, times(step, ((event.shiftKey ? 10 : 1) * size) / length(step))) };
  }
  for (const [courseOf, lower, raise, step] of COURSES) {
    if (key.length > 1 || !(lower + raise).includes(key)) continue;
    const course = courseOf(affine, frame);
    const isMirrored = courseOf === turning && cross(...axesOf(toScreen)) > 0; // y points down
    const sign = raise.includes(key) === isMirrored ? -1 : 1;
    // Many keyboards need Shift for +, so < and > take its part in scaling.
    const snaps = isSnapping || (/[a-z]/.test(key) ? event.shiftKey : "<>".includes(key));
    if (!snaps) {
      return { affine: course.at(Math.max(course.value + sign * step, course.least ?? -Infinity)) };
    }
    const ahead = course.simple.filter(([each]) => sign * (each - course.value) > step / 10);
    return ahead.length ? simplest({ ...course, simple: ahead }, course.value) : { affine };
  }
  return null;
}
