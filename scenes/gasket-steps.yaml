title: Steps to the gasket
description: >-
  The Hutchinson operator takes a square towards the attractor, with a labelled panel for each of four steps.
  Source: John Hutchinson, "Fractals and self similarity".
system: {maps: [{scale: 1/2}, {scale: 1/2, center: 1}, {scale: 1/2, center: 1/2 + i}]}
draw: {depth: [0, 1, 2, 5], initiator: {polygon: [[0, 0], [1, 0], [1, 1], [0, 1]]}}
image: {background: white}
figure:
  width: 8cm
  font: stix
  font_size: 9
  math: true
  panel_labels: [(a) $S$, (b) $F(S)$, (c) $F^2(S)$, (d) $F^5(S)$]
