description: Viscous Burgers by the Cole-Hopf transform
pde:
  domain: { type: periodic, lower: 0, upper: 2*pi }
  define:
    nu: 0.05
    phi: 1.05 + exp(-nu*t)*cos(x)
  rhs: nu*diff(u,x,2) - u*diff(u,x)
  exact: -2*nu*diff(phi,x)/phi
time: { end: 2 }
