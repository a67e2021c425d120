description: The heat kernel in twenty dimensions
pde:
  dimension: 20
  domain: { type: unbounded }
  rhs: 0.1*laplace(u)
  exact: (1+0.4*t)^(-d/2)*exp(-sum(i,(x[i]-1)^2)/(1+0.4*t))
time: { end: 1 }
