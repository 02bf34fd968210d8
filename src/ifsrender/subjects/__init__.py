"""What a scene draws: the `Subject` interface, the attractor, and the view of it."""
