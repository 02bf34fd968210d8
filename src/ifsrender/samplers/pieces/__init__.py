"""The default sampler, wherever the sets have bounds."""
