"""A live view of a scene, in a browser."""
