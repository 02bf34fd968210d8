title: Nautilus
description: >-
  One map winds everything inwards; two more wrap the whole spiral round a ball, as its first beads.
  Source: our own, in the manner of Draves and Reckase, "The Fractal Flame Algorithm".
system:
  maps:
    - {scale: 0.93, rotate: 27.7, weight: 9, color: 0, mix: 0.07}
    - {translate: [-0.6, 0], variations: {eyefish: 0.13}, scale: 3, post: {translate: [1, 0]}, weight: 1, color: 1, mix: 0.9}
    - {scale: 1.3, variations: {pre_spherical: 0.5, hemisphere: 0.17}, post: {translate: [0.62, 0.05]}, weight: 0.6, color: 0.65, mix: 0.9}
view: {center: [0.22, 0.17], width: 2.2}
color: {palette: ["#3b1d8f", "#1178b8", "#26c6a5", "#f4e285", "#ff7b39"], blend: srgb}
image: {filter: gaussian}
tonemap: [{flame: {brightness: 1.6, gamma: 2.4, highlight_power: 1, estimator_radius: 3}}]
