title: A projective tiling by triangles
description: >-
  The triangle ABC is cut in four by projective maps. Blown up, that tiles the projective plane,
  all but a line that the tiles crowd towards.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", example 10.9 and
  figure 16. The paper gives no numbers, so these are our own.
params:
  A: 0.3*exp(7i*pi/6)
  B: 0.3*exp(-i*pi/6)
  C: 0.3i
  a: (B + C)/2
  b: (C + A)/2
  c: (A + B)/2
system:
  probabilities: uniform
  maps:  # each also says where the centre goes; at the piece's own centre, it would be affine
    - {from: [A, B, C, 0], to: [A, b, c, (1.1*A + b + c)/3.1]}
    - {from: [A, B, C, 0], to: [a, B, c, (a + 0.9*B + c)/2.9]}
    - {from: [A, B, C, 0], to: [a, b, C, (a + b + 1.1*C)/3.1]}
    - {from: [A, B, C, 0], to: [a, b, c, (1.1*a + b + 0.95*c)/3.05]}
tiling: {word: [4], outline: true}
view: {projection: disc}
