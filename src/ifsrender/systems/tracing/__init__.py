"""Giving curved systems witnesses, so that the pieces sampler can draw their whole sets."""
