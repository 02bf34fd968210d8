title: The Conley attractors of a Julia set's IFS
description: >-
  The two branches of the inverse of z² − λ have four Conley attractors, in green: the Julia set, its
  inside, its outside and the whole sphere. Their basins are blue, and their dual repellers, in gold, are
  made of a fixed point and infinity, which is each panel's rim. The chain-recurrent set is bright.
  Source: Michael Barnsley and Andrew Vince, "Developments in fractal geometry", section 12.
params: {l: 1/2}
system:
  maps:
    - {formula: sqrt(z + l)}
    - {formula: -sqrt(z + l)}
  probabilities: uniform # weights play no part, so none are tuned
conley: {show: attractors}
