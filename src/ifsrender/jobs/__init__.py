"""Many renders in one command: batches, the frames of an animation, and galleries."""
