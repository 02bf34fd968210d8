"""What `info` reports."""
