"""The plan of a picture, and running it on threads or a cluster."""
