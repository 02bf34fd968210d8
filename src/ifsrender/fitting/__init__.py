"""From a picture to an IFS whose attractor looks like it."""
