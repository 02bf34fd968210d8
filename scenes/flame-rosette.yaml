title: Rosette
description: >-
  Fifth and fortieth roots scatter one bubble into rings of pearls.
  Source: our own, in the manner of Draves and Reckase, "The Fractal Flame Algorithm".
system:
  maps:
    - {variations: {pre_blur: 1.2, bubble: 0.27}, weight: 0.5, color: 1, mix: 0.9}
    - {rotate: 45, scale: 0.85, translate: [0, 0.32], variations: {julian: {power: 2, dist: -1}}, weight: 6, color: 0.1, mix: 0.18}
    - {variations: {julian: {weight: 0.42, power: 15, dist: -1}}, weight: 1, color: 0.7, mix: 0.7}
    - {variations: {julian: {weight: 0.33, power: 40, dist: -1}}, weight: 0.6, color: 0.45, mix: 0.8}
  final: {variations: {julian: {power: 3, dist: -1}}}
view: {center: [0, 0], width: 3.6}
color: {palette: ["#123a8c", "#1fa7c9", "#e9f5ee", "#ffb347", "#e8482c", "#ffe9b0"], blend: srgb}
image: {filter: gaussian}
render: {quality: 500}
tonemap: [{flame: {brightness: 3, gamma: 2.4, highlight_power: 1, estimator_radius: 3}}]
