title: Sierpinski tetrahedron
description: >-
  Four copies of half the size, one at each corner. It is a solid of dimension 2.
  Source: Benoit Mandelbrot, "The Fractal Geometry of Nature".
system:
  maps:
    - {scale: 1/2, center: [-1/2, 0, sqrt(3)/6]}
    - {scale: 1/2, center: [1/2, 0, sqrt(3)/6]}
    - {scale: 1/2, center: [0, 0, -sqrt(3)/3]}
    - {scale: 1/2, center: [0, sqrt(2/3), 0]}
style: solid
view: {orbit: [42, 14]}
image: {background: white}
