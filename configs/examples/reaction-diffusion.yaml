# yaml-language-server: $schema=../../schemas/config.schema.json
description: A bistable front crosses a square at an angle (Nagumo's equation)
pde:
  dimension: 2
  domain: { type: box, lower: -6, upper: 6, boundary: { dirichlet: front } }
  define:
    a: 0.2
    speed: (1 - 2*a)/sqrt(2)
    front: 1/(1 + exp((0.8*x1 + 0.6*x2 + 2 - speed*t)/sqrt(2)))
  rhs: laplace(u) + u*(1 - u)*(u - a)
  exact: front
time: { end: 8 }
