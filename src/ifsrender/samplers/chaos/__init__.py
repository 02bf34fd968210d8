"""The chaos game."""
