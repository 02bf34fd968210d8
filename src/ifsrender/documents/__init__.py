"""Scene files as plain data, with the place of every key."""
