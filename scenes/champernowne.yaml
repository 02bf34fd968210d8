title: The chaos game without chance
description: >-
  The first 30, 300, 3,000 and 30,000 points of one orbit, which takes its maps in the order of
  Champernowne's sequence: 1 2 3 11 12 13 21 and so on. That holds every word, so it yields the gasket.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", theorem 4.3.
system:
  maps:
    - {scale: 1/2, center: [0, 0]}
    - {scale: 1/2, center: [1, 0]}
    - {scale: 1/2, center: [1/2, sqrt(3)/2]}
chaos_game: {sequence: champernowne, points: [30, 300, 3000, 30000], start: [0, 0]}
