"""The surface of a 3-D set."""
