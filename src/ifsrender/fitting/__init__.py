"""From a picture to an IFS whose attractor looks like it."""

MOST_MAPS, MOST_EFFORT = 32, 1000  # that may be asked for
