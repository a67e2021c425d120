description: A sine-Gordon breather
pde:
  domain: { type: unbounded }
  define:
    w: 0.8
    b: 4*atan(0.75*cos(w*t)*sech(0.6*x))
  fields:
    p:
      rhs: q
      exact: b
    q:
      rhs: diff(p, x, 2) - sin(p)
      exact: diff(b, t)
time: { end: 6 }
