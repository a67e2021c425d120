description: Heat with a source and moving Dirichlet data
pde:
  domain: { type: box, lower: 0, upper: 1, boundary: { dirichlet: x*sin(3*t) } }
  define:
    v: x*sin(3*t) + exp(-t)*sin(pi*x)*cos(4*x+t)
  rhs: diff(u,x,2) + diff(v,t) - diff(v,x,2)
  exact: v
time: { end: 1 }
