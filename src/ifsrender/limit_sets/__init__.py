"""Drawing groups' limit sets and Julia sets whole, though no bound is proven for them."""
