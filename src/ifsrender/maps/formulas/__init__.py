"""Formulas: from text to steps of arithmetic, and from those to a loop."""
