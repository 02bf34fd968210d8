"""A module for each `type` of system that has maps, named after it. Each has `define`."""
