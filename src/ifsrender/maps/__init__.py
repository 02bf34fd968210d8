"""Maps of any family, in lists: build, apply, compose, invert, bound."""
