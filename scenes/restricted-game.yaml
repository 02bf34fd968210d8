title: Never one corner twice
description: >-
  The chaos game as it is taught: jump half way to a random corner of a pentagon, but never to the one
  that was chosen last. The first 100, 1,000, 10,000 and 100,000 points.
  Source: a classical variant of Michael Barnsley's chaos game.
system:
  maps:
    - {scale: 1/2, center: i}
    - {scale: 1/2, center: i*exp(2*pi*i/5)}
    - {scale: 1/2, center: i*exp(4*pi*i/5)}
    - {scale: 1/2, center: i*exp(6*pi*i/5)}
    - {scale: 1/2, center: i*exp(8*pi*i/5)}
  forbid: [[k, k]]
chaos_game: {sequence: random, points: [100, 1000, 10000, 100000]}
