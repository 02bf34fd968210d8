title: Mandelbrot's percolation
description: >-
  Cut a square into nine, keep each with chance p, and do the same in those that are kept.
  Where it survives, the dimension is 2 + log p / log 3.
  Source: Benoit Mandelbrot, "The Fractal Geometry of Nature".
params: {p: 0.82}
system:
  type: superifs
  V: inf
  members:
    - maps: [{each: {y: 0..2, x: 0..2}, scale: 1/3, center: [x, y], keep: p}]
