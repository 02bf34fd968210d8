title: A Möbius pair on the sphere
description: >-
  The attractor of two Möbius maps in red and gold, and its dual repeller in blue. The first map
  spirals from q into p with the multiplier k, and the second from 0 into u with the multiplier m.
  Source: after Michael Barnsley and Andrew Vince, "Developments in fractal geometry", figure 4.
params: {p: -1.7 + 0.6i, q: -0.6 - i, k: 0.7*exp(0.9i), u: -0.3 - 0.6i, m: 0.53*exp(1.7i)}
system:
  inverse: both
  maps:
    - {mobius: [k*q - p, p*q*(1 - k), k - 1, q - k*p]}
    - {mobius: [-u, 0, m - 1, -m*u]}
view: {projection: sphere, globe: "#171b2b"}
render: {method: chaos}  # the pair contracts only on average
color: {palette: ["#ff2d55", "#ffd60a", "#2f8bff", "#12e0d0"]}
