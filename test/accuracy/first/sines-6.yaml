description: A plane wave in six dimensions
pde:
  dimension: 6
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: 0.1*laplace(u) - diff(u,x1)
  exact: exp(-0.6*t)*sin(sum(i,x[i]) - t)
time: { end: 1 }
