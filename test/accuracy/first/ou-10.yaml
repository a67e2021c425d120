description: An Ornstein-Uhlenbeck process in ten dimensions
pde:
  dimension: 10
  domain: { type: unbounded }
  drift: cos(t) - x[i] + 0.1*sum(j, x[j]-x[i])
  diffusion: 0.05
  initial:
    gaussians:
      - { weight: 1, mean: i/d, variance: 0.1 }
time: { end: 1 }
