"""Adding points up in cells, and the film that results.

A sampler's unit makes `Splats` and returns them as a `Deposit`. `Channels` add each deposit to the
`Sums`, which become a `Film` at the end.
"""
