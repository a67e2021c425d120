# yaml-language-server: $schema=../../schemas/config.schema.json
description: Kuramoto-Sivashinsky cells, on a domain long enough for chaos
pde:
  domain: { type: periodic, lower: 0, upper: 22 }
  rhs: -u*diff(u, x) - diff(u, x, 2) - diff(u, x, 4)
  initial: cos(2*pi*x/22)*(1 + sin(2*pi*x/22))
time: { end: 20 }
reference: { type: grid } # an independent check, by finite differences
