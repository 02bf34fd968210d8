title: A word, over and over
description: >-
  Four maps named A, C, G and T each turn the plane about a corner of a square, and barely shrink it.
  The orbit spells GATTACA again and again, and so winds in along seven arms, one for each letter.
  Source: our own.
params: {turn: 360/7 + 0.12}
system:
  maps:
    - {name: A, scale: 0.9993, rotate: turn, center: [0, 0]}
    - {name: C, scale: 0.9993, rotate: turn, center: [0, 1]}
    - {name: G, scale: 0.9993, rotate: turn, center: [1, 1]}
    - {name: T, scale: 0.9993, rotate: turn, center: [1, 0]}
chaos_game: {sequence: GATTACA, points: 7000, start: [40, 0], width: 6}
color: {mix: 1}
