description: Two modes of the heat equation
pde:
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: 0.1*diff(u,x,2)
  exact: exp(-0.1*t)*sin(x) + 0.5*exp(-0.9*t)*cos(3*x)
time: { end: 1 }
