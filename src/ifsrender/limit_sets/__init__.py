"""Drawing groups' limit sets and Julia sets whole, though no bound is proven for them.

Before the view is known, `build` makes a second graph of the same sets, a `LimitSetGraph`:

- `conformality` probes the maps, to tell whether they are conformal, or Möbius maps in disguise.
- `relations` finds redundant words and cusps, and `cusps` turns each cusp into a ladder.
- `witnesses` chooses the points that stand in for boxes, and cuts by them where maps compose.
- `grid_squares` lays the sets out in small squares where maps do not compose.
- `group` recognises a group of Möbius maps, and finds its least elements and cusps.

For a view, `sampler` cuts that graph and fills it by size, with `word_cut` for grid squares. Then
`completion` adds the points of a group's set that the cut lacks, which `closure` finds on a grid.
"""
