description: Fourth-order damping in two dimensions
pde:
  dimension: 2
  domain: { type: periodic, lower: 0, upper: 1 }
  define:
    k: 2*pi
    nu: 0.0001
  rhs: -nu*laplace(laplace(u))
  exact: exp(-4*nu*k^4*t)*sin(k*x1)*cos(k*x2) + exp(-16*nu*k^4*t)*cos(2*k*x1)
time: { end: 1 }
