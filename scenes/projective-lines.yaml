title: A projective attractor and its repeller
description: >-
  The attractor is a union of lines, which the disc shows as arcs. The green dust is its dual repeller.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", equation 2.2 and figure 3.
system:
  inverse: both
  maps:
    - {projective: [[41, -19, 19], [-19, 41, 19], [19, 19, 41]]}
    - {projective: [[-10, -1, 19], [-10, 21, 1], [10, 10, 10]]}
view: {projection: disc, globe: "#12141f"}
render: {method: chaos}  # pieces of a line do not shrink along it
color: {palette: ["#ff2d55", "#ffd60a", "#30e070", "#20d0d0"]}
