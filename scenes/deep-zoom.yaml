title: A view 1e-100 wide
description: >-
  A spiral of spirals, about the point whose address is 2 and then 1 1 1 1 1 3 for ever. The ratios and
  angles keep all their digits. Source: after Mark McClure, "Directed-Graph Iterated Function Systems".
system:
  maps:
    - {scale: sqrt(3)/2, rotate: 40}
    - {scale: 1/5, rotate: 140, center: [1, 0]}
    - {scale: 1/5, rotate: -70, center: [-0.8, -0.25]}
view: {address: 2 (1 1 1 1 1 3), width: 1e-100}
