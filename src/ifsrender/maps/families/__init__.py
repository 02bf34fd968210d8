"""A module for each family of maps."""
