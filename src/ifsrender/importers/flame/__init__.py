"""Flames: flam3's, and those of Apophysis, Fractorium and JWildfire."""
