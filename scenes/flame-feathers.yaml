title: Feathers
description: >-
  Elliptic coordinates bend a plane that is split open, with a thread of light in the gap.
  Source: our own, in the manner of Draves and Reckase, "The Fractal Flame Algorithm".
system:
  maps:
    - {rotate: 90, scale: 1.55, variations: {splits: {x: 1, y: 0}}, weight: 1, color: 0.85, mix: 0.3}
    - {scale: 0.9, variations: elliptic, weight: 1, color: 0.05, mix: 0.25}
    - {variations: {pre_blur: 3, cylinder: 1}, post: {scale: [0.9, 3]}, weight: 0.04, color: 1, mix: 1}
view: {center: [0, 0], width: 5.5, rotate: 90}
color: {palette: ["#2b1670", "#3f6fe0", "#d65db1", "#ff9a4d", "#fff3c4"], blend: srgb}
image: {filter: gaussian}
render: {quality: 500}
tonemap: [{flame: {brightness: 14, gamma: 2, highlight_power: 1, estimator_radius: 3}}]
