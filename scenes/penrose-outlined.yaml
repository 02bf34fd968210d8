title: Penrose tiling, outlined
description: >-
  Robinson's two triangles, each made of smaller copies of both. In pairs they are Penrose's rhombs.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", example 10.10.
params:
  # The acute triangle is 0, B, C, and the obtuse one 0, D, E.
  B: exp(-i*pi/10)
  C: exp(i*pi/10)
  D: exp(-3i*pi/10)
  E: exp(3i*pi/10)
  O: 0
  P: B/phi
  Q: D - D/phi
  R: D + (E - D)/phi
system:
  type: digraph
  sets:
    acute:
      - {of: acute, from: [O, B, C], to: [C, P, B]}
      - {of: obtuse, from: [O, D, E], to: [P, C, O]}
    obtuse:
      - {of: obtuse, from: [O, D, E], to: [R, E, O]}
      - {of: obtuse, from: [O, D, E], to: [Q, R, D]}
      - {of: acute, from: [O, B, C], to: [R, Q, O]}
tiling: {outline: true}
view: {width: 10}
color: {by: set, palette: ["#ffd98a", "#9cc4f0"]}
figure: {width: 8cm}
