"""Every kind of system to the one `Graph`, with its weights and bounds.

`types` turns a scene's system into a `Definition`, and `compiler` takes that through these steps:

- Equations: `definition`, with `transitions`, `forbidden_words` and `condensation`. `symmetry`
  expands rotations.
- Shares: `shares` applies the scene's rule, by `weights` (theory) or `balanced_weights` (trial).
  `survival` allows for maps that lose points.
- Bounds and warm-up: `affine_bounds`, `curved_bounds` and `convergence`.
- Colour: `colors`.

The rest answer questions about a system: `addresses`, `components`, `lines`, `neighbours` and
`spectral_radius`.
"""
