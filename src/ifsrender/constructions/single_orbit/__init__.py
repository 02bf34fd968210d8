"""`chaos_game`: one orbit, whose maps are taken from a sequence, as dots or as a density."""
