title: Douady's rabbit
description: >-
  The Julia set of z² + c where 0 has period 3, so its ears meet in threes. They meet at the address
  (2): zoom in there with view.address. Source: named after Adrien Douady.
params: {c: -0.122561 + 0.744862i}
system:
  maps:
    - {formula: sqrt(z - c)}
    - {formula: -sqrt(z - c)}
