title: Metamorphosis
description: >-
  Sierpinski's triangle becomes a fern, the fern a dragon, and the dragon the triangle again.
  Source: our own morph, with the fern of Michael Barnsley, "Fractals Everywhere".
system:
  maps:
    - {scale: 1/2, center: [0, 0]}
    - {scale: 1/2, center: [1, 0]}
    - {scale: 1/2, center: [1/2, sqrt(3)/2]}
image: {size: 480}
animate:
  loop: true
  keys:
    - {time: 0}
    - time: 2
      ease: smooth
      scene:
        system:
          maps:
            - {affine: [0, 0, 0, 0.16, 0, 0], color: 0.1}
            - {affine: [0.85, 0.04, -0.04, 0.85, 0, 1.6], color: 0}
            - {affine: [0.2, -0.26, 0.23, 0.22, 0, 1.6], color: 0.9}
            - {affine: [-0.15, 0.28, 0.26, 0.24, 0, 0.44], color: 1}
        color: {palette: meadow}
    - time: 4
      ease: smooth
      scene:
        system: {maps: [{scale: (1 + i)/2}, {scale: (i - 1)/2, translate: [1, 0]}]}
        color: {palette: ember}
    - {time: 6, ease: smooth, scene: {}}
