title: Continuations of a roughened exponential
description: >-
  With p = 0 the attractor is the graph of exp from 0 to 1, and every continuation is exp. Otherwise
  each word gives another function.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", section 11.
params: {p: 0.13}
system:
  maps:
    - formula: [x/2, sqrt(y)*exp(p*sin(pi*x))]
    - formula: [(x + 1)/2, sqrt(e*y)*exp(p*sin(pi*x))]
continuation: {depth: 3}
view: {bounds: [-5.5, -0.6, 2.5, 7.4]}
