"""A `Graph`, or shapes, and a camera to deposits for the film."""
