description: An insulated cube
pde:
  dimension: 3
  domain: { type: box, lower: 0, upper: 1, boundary: { neumann: 0 } }
  rhs: 0.1*laplace(u)
  exact: 1 + exp(-0.3*pi^2*t)*prod(i, cos(pi*x[i])) + exp(-0.4*pi^2*t)*cos(2*pi*x1)/2
time: { end: 0.5 }
