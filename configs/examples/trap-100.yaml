# yaml-language-server: $schema=../../schemas/config.schema.json
description: A hundred attracting particles in a moving harmonic trap
pde:
  dimension: 100
  domain: { type: unbounded }
  define:
    trap: 5/4*(sin(pi*t) + 3/2)
    alpha: 1/4
  drift: trap - x[i] + alpha/d*sum(j, x[j] - x[i])
  diffusion: 0.01
  initial:
    gaussians:
      - { weight: 1, mean: 0.9 + 2.1*(i - 1)/(d - 1), variance: 0.1 }
time: { end: 8 }
# A full covariance would take 5,000 parameters. A diagonal one gets the mean right but leaves out the particles'
# weak correlation, and the run warns of that.
network: { units: 1, covariance: diagonal }
