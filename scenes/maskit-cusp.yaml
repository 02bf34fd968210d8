title: The 2/5 cusp of the Maskit slice
description: >-
  A strip that repeats for ever. At this mu the word a a a B a a B is parabolic, so the curve pinches
  into a packing of circles. Source: after David Mumford, Caroline Series and David Wright, "Indra's
  Pearls", chapter 9.
params: {mu: 0.766588417465460 + 1.642138768653477i}
system:
  type: group
  generators:
    - {name: a, mobius: [mu, 1, 1, 0]}
    - {name: b, mobius: [1, 2, 0, 1]}
view: {center: mu/2, width: 3.6}
image: {size: 1536x768}
