description: A Korteweg-de Vries soliton on the line
pde:
  domain: { type: unbounded }
  rhs: -diff(u,x,3) - 6*u*diff(u,x)
  exact: 2*sech(x-4*t)^2
time: { end: 1 }
