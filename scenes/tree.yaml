title: A tree
description: >-
  A trunk, and three smaller copies of the whole tree: an IFS with a condensation set.
  Source: Michael Barnsley, "Fractals Everywhere".
system:
  maps:
    - {scale: 0.56, rotate: 38, translate: [0, 0.82]}
    - {scale: 0.68, rotate: -6, translate: [0, 1]}
    - {scale: 0.52, rotate: -44, translate: [0, 0.66]}
  condensation: {polygon: [[-0.05, 0], [0.05, 0], [0.034, 1.004], [-0.034, 1.004]]}
style: {ink: {width: 1}}
color: {palette: ["#4a3021", "#4a3021", "#2f7a2a", "#8cc63f"], mix: 0.2}
image: {background: white}
