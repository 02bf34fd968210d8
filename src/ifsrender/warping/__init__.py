"""Fractal transformations (Barnsley and Vince, "Developments in fractal geometry", section 9)."""
