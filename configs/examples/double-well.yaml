# yaml-language-server: $schema=../../schemas/config.schema.json
description: A Fokker-Planck density spreads over the two wells of a quartic potential
pde:
  domain: { type: unbounded }
  drift: x - x^3
  diffusion: 0.2
  initial:
    gaussians:
      - { weight: 1, mean: 0.3, variance: 0.05 }
time: { end: 4 }
reference: { type: grid } # an independent check, by finite differences
