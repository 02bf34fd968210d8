"""Running a plan: on threads or a cluster, with checkpoints."""
