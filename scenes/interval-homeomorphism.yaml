title: A fractal homeomorphism of the interval
description: >-
  Both systems overlap. With this b, the mask point has the itineraries (122) and (211), as 1/2 has in
  the target, so the graph has no jump. Change b, and it breaks everywhere.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", theorem 9.10.
params:
  a: 0.45
  b: (sqrt(1 + 4/(a + a^2)) - 1)/2
system:
  maps: [a*x, b*x + 1 - b]
  mask: (1 - b)/(1 - a^2*b)
transformation:
  to: [x/phi, x/phi + 1 - 1/phi]
figure: {axes: true}
