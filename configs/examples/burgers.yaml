# yaml-language-server: $schema=../../schemas/config.schema.json
description: Viscous Burgers, where a sine wave steepens into a shock
pde:
  domain: { type: periodic, lower: 0, upper: 2*pi }
  define: { nu: 0.05 }
  rhs: nu*diff(u, x, 2) - u*diff(u, x)
  initial: sin(x)
time: { end: 2 }
reference: { type: grid } # an independent check, by finite differences
