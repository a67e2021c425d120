description: Modes that decay at their own rates in four dimensions
pde:
  dimension: 4
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: sum(i, 0.1*i*diff(u, x[i], 2))
  exact: sum(i, exp(-0.1*i*t)*sin(x[i])) + exp(-0.3*t)*cos(x1 - x2)
time: { end: 1 }
