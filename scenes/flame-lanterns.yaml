title: Lanterns
description: >-
  Two inversions and two shifts pack the plane with circles, and a glow fills each.
  Source: our own, in the manner of Draves and Reckase, "The Fractal Flame Algorithm".
system:
  maps:
    - {rotate: 90, translate: [1, 0], variations: spherical, weight: 4, color: 0.2, mix: 0.15}
    - {rotate: 90, variations: spherical, weight: 4, color: 0.6, mix: 0.1}
    - {translate: [3, 0], weight: 0.7, color: 0, mix: 0.5}
    - {translate: [-3, 0], weight: 0.7, color: 0.4, mix: 0.5}
    - {variations: {pre_blur: 1.5, hemisphere: 0.24}, post: {translate: [0, 0.5]}, weight: 0.25, color: 1, mix: 1}
view: {center: [0, 0], width: 4}
color: {palette: ["#0e3b6e", "#17909a", "#b8336a", "#ff8c2e", "#ffe8a3"], blend: srgb}
image: {filter: gaussian}
render: {quality: 500}
tonemap: [{flame: {brightness: 6, gamma: 2.2, highlight_power: 1, estimator_radius: 3}}]
