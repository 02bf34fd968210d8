title: The target of a fractal transformation in space
description: >-
  The cube in eight tri-affine copies of itself, whose faces are ruled surfaces that fit together.
  The warp from warp-cube-source to here is a fractal homeomorphism.
  Source: after Michael Barnsley and Andrew Vince, "Developments in fractal geometry", section 9.2.
# The pieces meet at (x, y, z), at (f, f) on each face, and at g along each edge.
params: {x: 0.58, y: 0.43, z: 0.56, f: 0.46, g: 0.55}
system:
  maps: # mirrored, so that neighbours meet along the same face of the cube
    - triaffine: [[0, 0, 0], [g, 0, 0], [f, f, 0], [0, g, 0],
                  [0, 0, g], [f, 0, f], [x, y, z], [0, f, f]]
    - triaffine: [[1, 0, 0], [g, 0, 0], [f, f, 0], [1, g, 0],
                  [1, 0, g], [f, 0, f], [x, y, z], [1, f, f]]
    - triaffine: [[1, 1, 0], [g, 1, 0], [f, f, 0], [1, g, 0],
                  [1, 1, g], [f, 1, f], [x, y, z], [1, f, f]]
    - triaffine: [[0, 1, 0], [g, 1, 0], [f, f, 0], [0, g, 0],
                  [0, 1, g], [f, 1, f], [x, y, z], [0, f, f]]
    - triaffine: [[0, 0, 1], [g, 0, 1], [f, f, 1], [0, g, 1],
                  [0, 0, g], [f, 0, f], [x, y, z], [0, f, f]]
    - triaffine: [[1, 0, 1], [g, 0, 1], [f, f, 1], [1, g, 1],
                  [1, 0, g], [f, 0, f], [x, y, z], [1, f, f]]
    - triaffine: [[1, 1, 1], [g, 1, 1], [f, f, 1], [1, g, 1],
                  [1, 1, g], [f, 1, f], [x, y, z], [1, f, f]]
    - triaffine: [[0, 1, 1], [g, 1, 1], [f, f, 1], [0, g, 1],
                  [0, 1, g], [f, 1, f], [x, y, z], [0, f, f]]
  probabilities: uniform
color: {mix: 0.5}
draw:
  depth: 1
  width: 4
  initiator: # the cube's edges
    line: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 0], [0, 0, 1], [1, 0, 1], [1, 0, 0],
           [1, 0, 1], [1, 1, 1], [1, 1, 0], [1, 1, 1], [0, 1, 1], [0, 1, 0], [0, 1, 1], [0, 0, 1]]
