# yaml-language-server: $schema=../../schemas/config.schema.json
description: Heat in a square whose walls are held at a temperature that varies
pde:
  dimension: 2
  domain:
    type: box
    lower: 0
    upper: 1
    boundary: { dirichlet: wall } # or { neumann: ... }, the outward slope
  define:
    kappa: 0.1
    wall: (x1^2 + x2^2)/2 + 2*kappa*t
  rhs: kappa*laplace(u)
  exact: wall + exp(-5*pi^2*kappa*t)*sin(pi*x1)*sin(2*pi*x2)
time: { end: 0.5 }
