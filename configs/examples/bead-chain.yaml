# yaml-language-server: $schema=../../schemas/config.schema.json
description: A chain of twelve beads, whose first bond snaps to one of two lengths
pde:
  dimension: 12
  domain: { type: unbounded }
  define:
    # x[i] is the displacement of bead i. Springs tie it to its place and to its neighbours.
    stretch: x2 - x1
    snap: 2.5*stretch - stretch^3
    springs[i]: sum(j, if(abs(i - j) < 1.5, x[j] - x[i], 0)) - 0.5*x[i]
    first: [-1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  drift: springs[i] + first[i]*snap
  diffusion: 0.1
  initial:
    gaussians:
      - { mean: 0.02*i, variance: 0.05 }
time: { end: 2 }
tolerance: 1e-2
reference: { type: monte-carlo, paths: 20000 } # an independent check of moments and marginals
output: { every: 0.1 }
