description: Heat with Neumann data
pde:
  domain: { type: box, lower: 0, upper: 1, boundary: { neumann: 2*x } }
  rhs: 0.1*diff(u,x,2)
  exact: x^2 + 0.2*t + exp(-0.4*pi^2*t)*cos(2*pi*x)
time: { end: 1 }
