title: Orrery
description: >-
  A flame in space. One map makes a ball, one a ring about it, and a square root scatters both over a tilted plane.
  Source: our own, in the manner of Draves and Reckase, "The Fractal Flame Algorithm".
system:
  maps:
    - {variations: {pre_blur: 3, bubble: 0.16, zbubble: 0.16, ztranslate: 0.16}, weight: 0.1, color: 1, mix: 1}
    - {variations: {julia3Dz: {weight: 0.45, power: -8}}, weight: 1, color: 0.55, mix: 0.4}
    - {rotate: 45, translate: [0.42, 0], variations: {julia3D: {power: -2}}, weight: 5, color: 0, mix: 0.18}
view:
  center: [0, 0.15]
  width: 3.7
  flip: true
  camera: {pitch: 45, yaw: -38, perspective: 0.3, blur: 0.12, clip: true}
color: {palette: ["#12306e", "#1a9fb0", "#8b3fa8", "#ff6f3c", "#ffe9b0"], blend: srgb}
image: {filter: gaussian}
render: {quality: 500}
tonemap: [{flame: {brightness: 10, gamma: 2.4, highlight_power: 1, estimator_radius: 3}}]
