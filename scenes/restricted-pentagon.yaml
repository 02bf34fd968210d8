title: A restricted chaos game
description: >-
  Jump halfway to a corner of a pentagon; but after one corner twice, never to its neighbour.
  Source: the chaos game of Michael Barnsley, "Fractals Everywhere", with forbidden words.
params: {n: 5}
system:
  maps: [{each: {k: 0..n-1}, scale: 1/2, center: i*exp(2*pi*i*k/n)}]
  forbid: [[k, k, k+1], [k, k, k-1]]
