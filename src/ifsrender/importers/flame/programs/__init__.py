"""The programs that write flames. Each has a module, with all that it does in its own way."""
