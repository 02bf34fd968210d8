title: The source of a fractal transformation in space
description: >-
  The cube in eight equal parts. Fill it with a volume by ifsrender warp, and go to warp-cube-target.
  Source: after Michael Barnsley and Andrew Vince, "Developments in fractal geometry", section 9.2.
# The pieces meet at (x, y, z), at (f, f) on each face, and at g along each edge.
params: {x: 1/2, y: 1/2, z: 1/2, f: 1/2, g: 1/2}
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
