description: A packet sheared in three dimensions, with a mixed derivative
pde:
  dimension: 3
  domain: { type: unbounded }
  define:
    c: 0.3*t
    det: (1 + t)^2 - c^2
  rhs: laplace(u)/2 + 0.3*diff(diff(u, x1), x2) - diff(u, x3)
  exact: exp(-((1 + t)*(x1^2 + x2^2) - 2*c*x1*x2)/(2*det) - (x3 - t)^2/(2*(1 + t)))/sqrt(det*(1 + t))
time: { end: 2 }
