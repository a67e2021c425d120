# yaml-language-server: $schema=../../schemas/config.schema.json
description: A moving soliton of the nonlinear Schrödinger equation, in real and imaginary parts
# i ψ_t + ψ_xx/2 + |ψ|² ψ = 0, with ψ = p + i q
pde:
  domain: { type: unbounded }
  define:
    intensity: p^2 + q^2
  fields:
    p:
      rhs: -diff(q, x, 2)/2 - intensity*q
      exact: sech(x - t)*cos(x)
    q:
      rhs: diff(p, x, 2)/2 + intensity*p
      exact: sech(x - t)*sin(x)
time: { end: 3 }
