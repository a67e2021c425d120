description: A lopsided packet in a rotating flow
pde:
  dimension: 2
  domain: { type: unbounded }
  velocity:
    - -x2
    - x1
  initial: (1 + x1)*exp(-2*(x1 - 1)^2 - x2^2 - x2^4/4)
time: { end: 3 }
