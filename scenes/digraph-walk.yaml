title: One walk, two curves
description: >-
  The first 300 and 30,000 points of one random orbit. Each map takes it from the set that a piece is a
  copy of to the set that holds the piece, so it fills both curves. Source: Mark McClure, "Directed-Graph
  Iterated Function Systems", the stochastic algorithm.
system:
  type: digraph
  layout: grid
  sets:
    A:
      - {of: A, scale: 1/2, translate: [1/4, sqrt(3)/4]}
      - {of: B, scale: 1/2, rotate: 60}
      - {of: B, scale: 1/2, rotate: -60, translate: [3/4, sqrt(3)/4]}
    B:
      - {of: A, scale: [1/2, -1/2], translate: [1/2, 0]}
      - {of: B, scale: 1/2}
chaos_game: {sequence: random, points: [300, 30000]}
