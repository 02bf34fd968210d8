"""A model for each `type` of system."""
