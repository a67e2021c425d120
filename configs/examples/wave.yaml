# yaml-language-server: $schema=../../schemas/config.schema.json
description: The wave equation as a system, where a bump parts in two
pde:
  domain: { type: periodic, lower: -pi, upper: pi }
  define:
    height: exp(4*(cos(x - t) - 1)) + exp(4*(cos(x + t) - 1))
  fields:
    p: { rhs: q, exact: height }
    q:
      rhs: diff(p, x, 2)
      exact: diff(height, t)
time: { end: 4 }
