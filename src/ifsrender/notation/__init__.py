"""How values are written: numbers, expressions and points, and models that locate faults."""
