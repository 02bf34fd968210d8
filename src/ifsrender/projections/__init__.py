"""From the space that the maps act on to the film: each projection, and the camera."""
