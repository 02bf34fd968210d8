title: Sierpinski's carpet
description: >-
  The points whose two coordinates, in base 3, never have a 1 in the same place.
  Source: Wacław Sierpiński, 1916.
system:
  maps: [{each: {x: 0..2, y: 0..2}, where: x != 1 or y != 1, scale: 1/3, center: [x/2, y/2]}]
