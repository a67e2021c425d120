description: Two packets carried through twenty dimensions
pde:
  dimension: 20
  domain: { type: unbounded }
  velocity: cos(t + i)
  initial: exp(-sum(i, (x[i] - 1)^2)) + exp(-sum(i, (1 + i/d)*(x[i] + 0.5)^2))
time: { end: 1 }
