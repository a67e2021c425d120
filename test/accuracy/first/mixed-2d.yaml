description: Anisotropic diffusion with a mixed derivative
pde:
  dimension: 2
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: 0.1*(laplace(u) + diff(diff(u,x1),x2)) - diff(u,x1)
  exact: exp(-0.7*t)*sin(x1-t+2*x2) + exp(-0.1*t)*cos(x1-t-x2)
time: { end: 1 }
