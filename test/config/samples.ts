/** One config of each form. */
export const BURGERS = `name: burgers                  # default: the file's name
seed: 0
pde:
  dimension: 1
  domain: { type: periodic, lower: 0, upper: 2*pi }
  define: { nu: 0.05 }
  rhs: nu*diff(u, x, 2) - u*diff(u, x)      # du/dt
  initial: sin(x)
time: { end: 2 }
network: { type: mlp, layers: 3, units: 8 }
sampler: { type: uniform, samples: 1000 }
integrator: { type: rk45, rtol: 1e-6, atol: 1e-6 }
output: { every: 0.02 }
variants:
  coarse: { network: { units: 4 } }
`;

export const TRAP = `pde:
  dimension: 4
  domain: { type: unbounded }
  define:
    centre: cos(t)
    h[i]: centre - x[i] + 0.1*sum(j, x[j] - x[i])
  drift: h[i]
  diffusion: 0.05
  initial:
    gaussians:                 # weight * normal density; or write an expression
      - { weight: 1, mean: i/d, variance: 0.1 }
time: { end: 1 }
`;

export const WAVE = `pde:
  domain: { type: box, lower: 0, upper: 1, boundary: &fixed { dirichlet: 0 } }
  define:
    k: [pi, 2*pi]
  fields:
    p:
      rhs: q
      exact: sin(k[1]*x)*cos(k[1]*t)
    q:
      rhs: >
        diff(p, x, 2)
        + 0*q
      exact: diff(sin(k[1]*x)*cos(k[1]*t), t)
      boundary: *fixed
time: { start: 0.25, end: 1 }
`;
