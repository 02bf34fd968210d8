"""The variations of Draves and Reckase, "The Fractal Flame Algorithm", and of later programs.

Where flam3 differs from the paper, they follow flam3, as that is what artists' files mean.
"""
