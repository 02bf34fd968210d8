"""Painting shapes."""
