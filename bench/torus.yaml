description: Advection and diffusion on the torus, for timing large networks
pde:
  dimension: 2
  domain: { type: periodic, lower: 0, upper: 2*pi }
  rhs: 0.01*laplace(u) - diff(u, x1) - 0.5*diff(u, x2)
  initial: exp(sin(x1) + cos(x2))
time: { end: 1 }
