title: A multifractal measure
description: >-
  The square's four quarters get unequal shares of its mass, and so on for ever. The set has dimension 2,
  but the mass gathers on a part of dimension 1.85.
  Source: a multiplicative cascade, after Benoit Mandelbrot.
system:
  maps:
    - {scale: 1/2, center: [0, 0], weight: 0.1}
    - {scale: 1/2, center: [1, 0], weight: 0.2}
    - {scale: 1/2, center: [0, 1], weight: 0.3}
    - {scale: 1/2, center: [1, 1], weight: 0.4}
color: {by: density, palette: magma}
