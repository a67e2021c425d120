description: A wave that keeps entering a box
pde:
  domain: { type: box, lower: 0, upper: 2, boundary: { dirichlet: wave } }
  define:
    wave: sin(6*(log(1 + x) - t))
  rhs: -(1 + x)*diff(u, x)
  exact: wave
time: { end: 5 }
