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
    - maps:
        - {scale: 1/3, center: [0, 0], keep: p}
        - {scale: 1/3, center: [1, 0], keep: p}
        - {scale: 1/3, center: [2, 0], keep: p}
        - {scale: 1/3, center: [0, 1], keep: p}
        - {scale: 1/3, center: [1, 1], keep: p}
        - {scale: 1/3, center: [2, 1], keep: p}
        - {scale: 1/3, center: [0, 2], keep: p}
        - {scale: 1/3, center: [1, 2], keep: p}
        - {scale: 1/3, center: [2, 2], keep: p}
