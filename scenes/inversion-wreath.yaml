title: A wreath of inversions
description: >-
  Reflections in a ring of six touching circles, and in a seventh that they surround.
  Source: after Benoit Mandelbrot's self-inverse fractals, in "The Fractal Geometry of Nature".
params: {w: exp(i*pi/3)}
system:
  type: group
  generators:
    - {inversion: {center: 2, radius: 1}}
    - {inversion: {center: 2*w, radius: 1}}
    - {inversion: {center: 2*w^2, radius: 1}}
    - {inversion: {center: -2, radius: 1}}
    - {inversion: {center: -2*w, radius: 1}}
    - {inversion: {center: -2*w^2, radius: 1}}
    - {inversion: {radius: 1}, mix: 0}
