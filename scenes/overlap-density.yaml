title: The density of an overlapping gasket
description: >-
  Where the three pieces overlap, their mass adds up. The colour bar gives it for a unit of area.
  Source: the maps of Dave Broomhead, James Montaldi and Nikita Sidorov, "Golden gaskets: variations on the
  Sierpiński sieve", at a ratio that leaves no holes.
params: {lambda: 0.7}
system:
  maps:
    - {scale: lambda, center: 0}
    - {scale: lambda, center: 1}
    - {scale: lambda, center: exp(pi*i/3)}
color: {by: density, palette: magma_r}
tonemap: [{gamma: 1.5}, {linear: 1.2}]
image: {background: white}
figure:
  axes: true
  width: 8cm
  font: serif
  math: true
  title: $\mu = \frac{1}{3} \sum_k \mu \circ f_k^{-1}$ for $\lambda = 0.7$
  xlabel: $\mathrm{Re}\,z$
  ylabel: $\mathrm{Im}\,z$
  colorbar: true
