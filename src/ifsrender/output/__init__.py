"""A module for each format, and atomic writes."""
