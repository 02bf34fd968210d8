"""Conley attractors (Barnsley and Vince, "Developments in fractal geometry", section 12)."""
