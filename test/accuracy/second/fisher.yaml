description: The Ablowitz-Zeppetella front of the Fisher equation
pde:
  domain: { type: box, lower: -20, upper: 30, boundary: { dirichlet: front } }
  define:
    front: 1/(1 + exp((x + 5)/sqrt(6) - 5*t/6))^2
  rhs: diff(u, x, 2) + u*(1 - u)
  exact: front
time: { end: 10 }
