"""`tiling` (Barnsley and Vince, "Developments in fractal geometry", section 10)."""
