title: A digit tiling of space
description: >-
  Lattice translates of a three-dimensional twindragon, which is two copies of itself.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", example 10.6.
system:
  maps:  # the inverse of [[0, 0, -2], [1, 0, -1], [0, 1, -1]], with the digits 0 and (1, 0, 0)
    - {matrix: [[-1/2, 1, 0], [-1/2, 0, 1], [-1/2, 0, 0]]}
    - {matrix: [[-1/2, 1, 0], [-1/2, 0, 1], [-1/2, 0, 0]], translate: [1/2, 1/2, 1/2]}
tiling: {depth: 4}
