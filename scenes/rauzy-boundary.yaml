title: The boundary of the Rauzy tile
description: >-
  Each colour is where the Tribonacci tile meets one neighbour. The curve has dimension 1.0934.
  Source: Gérard Rauzy, "Nombres algébriques et substitutions".
params:
  u: cbrt(19 + 3*sqrt(33))
  v: cbrt(19 - 3*sqrt(33))
  a: (1 - (u + v)/2 + i*sqrt(3)*(u - v)/2)/3  # a³ = a² + a + 1
system: {maps: [a*z, a^2*z + 1, a^3*z + 1 + a]}
boundary: {}
