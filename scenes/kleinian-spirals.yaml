title: Kleinian spirals
description: >-
  The limit set of a quasi-Fuchsian group, made from two traces: one closed curve, wound to the centre
  of every spiral. Source: after David Mumford, Caroline Series and David Wright, "Indra's Pearls",
  chapter 8.
params:
  ta: 1.91 + 0.05i
  tb: 2
  tab: (ta*tb - sqrt(ta^2*tb^2 - 4*(ta^2 + tb^2)))/2
  z0: (tab - 2)*tb/(tb*tab - 2*ta + 2i*tab)
  p: (ta*tab - 2*tb + 4i)/((2*tab + 4)*z0)
  q: (ta*tab - 2*tb - 4i)*z0/(2*tab - 4)
system:
  type: group
  generators:
    - {name: a, mobius: [ta/2, p, q, ta/2]}
    - {name: b, mobius: [(tb - 2i)/2, tb/2, tb/2, (tb + 2i)/2]}
