"""Blending the scenes of key frames into the scene of a moment between them."""
