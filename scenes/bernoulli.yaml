title: The golden Bernoulli convolution
description: >-
  The law of the sum of ±λⁿ. For the golden λ it is singular, so finer pixels show ever higher peaks.
  Source: Paul Erdős, "On a family of symmetric Bernoulli convolutions".
params: {lambda: 1/phi}
system: {maps: [lambda*x - 1, lambda*x + 1]}
style: graph
color: {palette: "#2b5fa8"}
image: {background: white}
figure: {axes: true, width: 12cm, xlabel: x, ylabel: density}
