title: Anemone
description: >-
  Two maps turn once round a pearl, so five arms open and close in a seamless loop.
  Source: our own, in the manner of Draves's Electric Sheep.
system:
  restarts: true
  maps:
    - {translate: [0.5, 0], variations: {julian: {power: 5, dist: -1}}, weight: 2, color: 0.1, mix: 0.45}
    - {scale: 0.9, translate: [0.3, 0], variations: {spherical: 0.35}, weight: 1.4, color: 0.95, mix: 0.5}
    - {variations: {pre_blur: 1, bubble: 0.2}, weight: 0.12, color: 0.6, mix: 0.9, spin: false}
view: {center: [0, 0], width: 4, rotate: 90}
color: {palette: ["#24208f", "#1690c9", "#7fe3d0", "#fff1c1", "#ff9d3c", "#e0345a"], blend: srgb}
image: {size: 480x480, filter: gaussian}
render: {quality: 200}
tonemap: [{flame: {brightness: 4, gamma: 2.2, highlight_power: 1, estimator_radius: 3}}]
animate:
  keys: [{time: 0}, {time: 4, spin: 1}]
  loop: true
  blur: 0.5
