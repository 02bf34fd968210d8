"""Sets of parameters: Barnsley and Vince, "Developments in fractal geometry", section 8."""
