// Points [x, y], and affine maps [a, b, c, d, e, f], which give (ax + by + e, cx + dy + f).

export const SAME = [1, 0, 0, 1, 0, 0];
export const DEGREE = Math.PI / 180;

export const plus = ([x, y], [u, v]) => [x + u, y + v];
export const minus = ([x, y], [u, v]) => [x - u, y - v];
export const times = ([x, y], factor) => [x * factor, y * factor];
export const dot = ([x, y], [u, v]) => x * u + y * v;
export const cross = ([x, y], [u, v]) => x * v - y * u;
export const length = ([x, y]) => Math.hypot(x, y);
export const distance = (one, other) => length(minus(one, other));
export const unit = (vector) => times(vector, 1 / length(vector));
export const leftOf = ([x, y]) => [-y, x];

export const applied = ([a, b, c, d, e, f], [x, y]) => [a * x + b * y + e, c * x + d * y + f];
export const appliedToStep = ([a, b, c, d], step) => applied([a, b, c, d, 0, 0], step);

// The map that takes the origin to `middle`, and the unit steps to `across` and `up`.
export const spanning = (across, up, middle) => [across[0], up[0], across[1], up[1], ...middle];
export const axesOf = ([a, b, c, d]) => [[a, c], [b, d]];
export const middleOf = (map) => map.slice(4);
export const shifted = (map, step) => [...map.slice(0, 4), ...plus(middleOf(map), step)];
export const determinant = (map) => cross(...axesOf(map));

// The last acts first.
export const product = (...maps) =>
  maps.reduce((outer, inner) =>
    spanning(
      ...axesOf(inner).map((axis) => appliedToStep(outer, axis)),
      applied(outer, middleOf(inner)),
    ),
  );

export function inverse(map) {
  const [a, b, c, d] = map;
  const linear = [d, -b, -c, a].map((each) => each / determinant(map));
  return [...linear, ...times(appliedToStep(linear, middleOf(map)), -1)];
}

export function rotation(degrees) {
  const across = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  return spanning(across, leftOf(across), [0, 0]);
}

// A *box* is a parallelogram, as the map that takes this square to it.
export const SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
export const cornersOf = (box) => SQUARE.map((each) => applied(box, each));

export function boxOf([first, second, third, fourth]) {
  const half = (corner) => times(minus(corner, first), 1 / 2);
  return spanning(half(second), half(fourth), plus(first, half(third)));
}

export function holds(box, point) {
  return applied(inverse(box), point).every((each) => Math.abs(each) <= 1);
}

// A box's two directions, as unit vectors. An axis that is no longer than `least`, or that lies
// along the other, is taken to be square to that one, on the side that `sense` (±1) gives.
export function directionsOf(box, least = 0, sense = 1) {
  const [across, up] = axesOf(box);
  const [width, height] = [length(across), length(up)];
  if (Math.max(width, height) <= least) return [[1, 0], [0, sense]];
  const isFlat = Math.abs(determinant(box)) <= least * Math.max(width, height);
  if (!isFlat) return [unit(across), unit(up)];
  if (width >= height) return [unit(across), times(leftOf(unit(across)), sense)];
  return [times(leftOf(unit(up)), -sense), unit(up)];
}
