title: A random tree
description: >-
  Every branch is a copy of the trunk, and forks in one of three ways: a superIFS with
  condensation. Each realization is another tree.
  Source: Barnsley, Hutchinson and Stenflo, "A fractal valued random iteration algorithm and
  fractal hierarchy", with the condensation sets of Barnsley, "Fractals Everywhere".
system:
  type: superifs
  V: inf
  condensation: {polygon: [[-0.07, -0.02], [0.07, -0.02], [0.05, 1.02], [-0.05, 1.02]]}
  members:
    - weight: 4
      maps:
        - {scale: 0.77, rotate: 14, translate: [0, 1], color: 1}
        - {scale: 0.62, rotate: -38, translate: [0, 0.95], color: 0.45}
    - weight: 4
      maps:
        - {scale: 0.64, rotate: 36, translate: [0, 0.95], color: 0.45}
        - {scale: 0.76, rotate: -16, translate: [0, 1], color: 0.9}
    - weight: 2
      maps:
        - {scale: 0.56, rotate: 48, translate: [0, 0.7], color: 0.4}
        - {scale: 0.72, rotate: 3, translate: [0, 1], color: 1}
        - {scale: 0.54, rotate: -46, translate: [0, 0.85], color: 0.8}
style: {ink: {width: 0.8}}
color: {palette: ["#33231c", "#33231c", "#6e2018", "#c22e1a", "#f08a1c", "#fad04a"], mix: 0.17}
image: {background: "#fbf7ee"}
