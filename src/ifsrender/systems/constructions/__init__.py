"""The papers' other pictures of a system."""
