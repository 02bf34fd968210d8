title: The devil's staircase
description: >-
  The distribution function of the Cantor measure. It rises from 0 to 1, and is level almost everywhere.
  Source: Georg Cantor, "De la puissance des ensembles parfaits de points".
system: {maps: [x/3, x/3 + 2/3]}
style: distribution
color: {palette: black}
image: {background: white}
figure: {axes: true, width: 8cm, xlabel: x, ylabel: F(x)}
