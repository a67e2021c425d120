description: Third-order dispersion of three modes
pde:
  domain: { type: periodic, lower: -pi, upper: pi }
  rhs: -diff(u, x, 3)
  exact: sin(x + t) + cos(2*x + 8*t)/2 + sin(3*x + 27*t)/4
time: { end: 1 }
