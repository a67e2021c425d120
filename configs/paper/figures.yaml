# The counterparts of the paper's figures, numbered in the order in which they appear there, appendices included.
# A run is EXPERIMENT or EXPERIMENT/VARIANT. docs/figures.md describes the kinds of panel and of finding.
- number: 1
  name: kdv
  title: "Korteweg-de Vries: two solitons"
  caption: >-
    The exact solution, ten moving Gaussians, and thirty fixed ones, which have as many unknowns.
    Panel (d) has the error at each time, with its square root; the paper's measure takes none.
  columns: 2
  panels:
    - { title: (a) Exact solution, draw: map, runs: [kdv], reference: true }
    - { title: (b) Neural Galerkin, draw: map, runs: [kdv] }
    - { title: "(c) Linear Galerkin, equidistant", draw: map, runs: [kdv/linear-equidistant] }
    - { title: (d) Error, draw: errors, column: rel_l2, runs: [kdv, kdv/linear-equidistant, kdv/linear-fitted] }
  findings:
    - { quantity: "Neural Galerkin, the paper's e_ℓ2", paper: small throughout, run: kdv, column: paper_e_l2, take: last }
    - { quantity: "Neural Galerkin, relative L2 error over the run", run: kdv, column: rel_l2_cumulative, take: last }
    - quantity: Equidistant linear Galerkin ÷ Neural Galerkin, in e_ℓ2
      paper: several powers of ten
      run: kdv/linear-equidistant
      over: kdv
      column: paper_e_l2
      take: last
    - quantity: Fitted linear Galerkin ÷ Neural Galerkin, in e_ℓ2
      paper: several powers of ten
      run: kdv/linear-fitted
      over: kdv
      column: paper_e_l2
      take: last

- number: 2
  name: kdv-bases
  title: "Korteweg-de Vries: the fixed bases of linear Galerkin"
  caption: The Gaussians whose coefficients are all that the two linear schemes can change.
  columns: 2
  panels:
    - { title: (a) Equidistant, draw: basis, runs: [kdv/linear-equidistant] }
    - { title: (b) Fitted to the initial condition, draw: basis, runs: [kdv/linear-fitted] }

- number: 3
  name: allen-cahn
  title: "Allen-Cahn: walls under a changing potential"
  caption: >-
    A solution on a fine grid, a network with three layers of two units, and sixteen fixed Gaussians.
    Panel (d) has the error at each time, with its square root.
  columns: 2
  panels:
    - { title: (a) Grid solution, draw: map, runs: [allen-cahn], reference: true }
    - { title: (b) Neural Galerkin, draw: map, runs: [allen-cahn] }
    - { title: "(c) Linear Galerkin, equidistant", draw: map, runs: [allen-cahn/linear-equidistant] }
    - { title: (d) Error, draw: errors, column: rel_l2, runs: [allen-cahn, allen-cahn/linear-equidistant] }
  findings:
    - { quantity: "Neural Galerkin, the paper's e_ℓ2", run: allen-cahn, column: paper_e_l2, take: last }
    - quantity: Neural Galerkin, relative L2 error over the run
      run: allen-cahn
      column: rel_l2_cumulative
      take: last
    - quantity: Linear Galerkin ÷ Neural Galerkin, in e_ℓ2
      paper: about 100
      run: allen-cahn/linear-equidistant
      over: allen-cahn
      column: paper_e_l2
      take: last

- number: 4
  name: allen-cahn-components
  title: "Allen-Cahn: inside the network"
  caption: >-
    The network's solution is c₁ψ₁ + c₂ψ₂, where ψ₁ and ψ₂ are the outputs of its last hidden layer.
    Many such pairs give the same sum, so their shapes depend on the seed.
  columns: 2
  panels:
    - { title: (a) First component, draw: map, runs: [allen-cahn], component: 1 }
    - { title: (b) Second component, draw: map, runs: [allen-cahn], component: 2 }
    - { title: (c) Coefficients, draw: parameters, runs: [allen-cahn], group: c }
    - { title: (d) Grid solution, draw: map, runs: [allen-cahn], reference: true }

- number: 5
  name: advection-time
  title: Advection in five dimensions, with a velocity that varies in time
  caption: >-
    The marginal along the fifth axis, and the error in all five dimensions, with its square root.
    Static samples are uniform in a box around the whole journey; adaptive ones follow the network's units.
  columns: 2
  panels:
    - { title: (a) Exact solution, draw: map, runs: [advection-time], axis: 5, reference: true }
    - { title: (b) Static sampling, draw: map, runs: [advection-time/static], axis: 5 }
    - { title: (c) Adaptive sampling, draw: map, runs: [advection-time], axis: 5 }
    - { title: (d) Error, draw: errors, column: rel_l2, runs: [advection-time, advection-time/static] }
  findings:
    - { quantity: "Adaptive sampling, the paper's e_ℓ2", paper: small, run: advection-time, column: paper_e_l2, take: last }
    - quantity: Adaptive sampling, relative L2 error over the run
      run: advection-time
      column: rel_l2_cumulative
      take: last
    - quantity: Static sampling, median relative L2 error
      paper: 1, reached within a few steps
      run: advection-time/static
      column: rel_l2
      take: median

- number: 6
  name: advection-space-time
  title: Advection in five dimensions, with a velocity that varies in time and space
  caption: >-
    The flow is reversed at t = 1, so at t = 2 the solution should be back where it began.
    The flow changes the marginal's size many times over, so panel (a) divides it by its peak at each time.
    The residual is relative to the right-hand side, and is measured on samples around the network's units.
  columns: 3
  panels:
    - { title: (a) Adaptive sampling, draw: shape, runs: [advection-space-time], axis: 5 }
    - { title: (b) Before and after the round trip, draw: ends, runs: [advection-space-time], axis: 5 }
    - { title: (c) Residual, draw: errors, column: residual, runs: [advection-space-time, advection-space-time/static] }
  findings:
    - quantity: Adaptive sampling, relative L2 distance from start to finish
      paper: a close match
      run: advection-space-time
      column: round_trip_l2
      take: last
    - quantity: Adaptive sampling, relative L2 error over the run
      run: advection-space-time
      column: rel_l2_cumulative
      take: last
    - quantity: Static ÷ adaptive sampling, in the median residual
      paper: large
      run: advection-space-time/static
      over: advection-space-time
      column: residual
      take: median

- number: 7
  name: harmonic-path
  title: "Harmonic trap: mean positions"
  caption: >-
    The path of the mean of particles 1, 4 and 8 from the black dot on, in an orthographic view.
    The reference solves the moment equations.
  columns: 1
  panels:
    - { title: "Particles 1, 4 and 8", draw: paths, axes: [1, 4, 8], runs: [particles-harmonic, particles-harmonic/static] }

- number: 8
  name: harmonic-errors
  title: "Harmonic trap: errors of the moments"
  caption: >-
    Against the moment equations. The mean's error is averaged over the particles;
    the covariance's is that of the whole matrix in the Frobenius norm, where the paper takes single entries.
  columns: 2
  panels:
    - { title: (a) Mean, draw: errors, column: mean_error, runs: [particles-harmonic, particles-harmonic/static] }
    - { title: (b) Covariance, draw: errors, column: covariance_error, runs: [particles-harmonic, particles-harmonic/static] }
  findings:
    - quantity: Adaptive sampling, average error of the mean
      paper: about 10⁻⁴
      run: particles-harmonic
      column: mean_error
      take: average
    - quantity: Adaptive sampling, average error of the covariance
      paper: 10⁻² to 10⁻¹, entry by entry
      run: particles-harmonic
      column: covariance_error
      take: average
    - quantity: Static ÷ adaptive sampling, in the average error of the mean
      paper: several powers of ten
      run: particles-harmonic/static
      over: particles-harmonic
      column: mean_error
      take: average

- number: 9
  name: entropy
  title: Entropy of the particles' density
  caption: >-
    The harmonic trap's density stays Gaussian, so its entropy is known. For the aharmonic trap there is only
    the kernel density estimate from simulated particles, which is biased in eight dimensions, as panel (a) shows.
  columns: 2
  panels:
    - { title: (a) Harmonic trap, draw: entropy, runs: [particles-harmonic, particles-harmonic/static] }
    - { title: (b) Aharmonic trap, draw: entropy, runs: [particles-aharmonic, particles-aharmonic/static] }
  findings:
    - quantity: Harmonic, adaptive sampling, average distance from the true entropy
      paper: close
      run: particles-harmonic
      column: moments.entropy
      minus: reference_moments.entropy
      take: average
    - quantity: Harmonic, static sampling, average distance from the true entropy
      paper: far
      run: particles-harmonic/static
      column: moments.entropy
      minus: reference_moments.entropy
      take: average
    - quantity: Harmonic, kernel density estimate, average distance from the true entropy
      paper: far, with 5,000 samples
      run: particles-harmonic
      column: reference_moments.entropy_kde
      minus: reference_moments.entropy
      take: average
    - quantity: Aharmonic, adaptive sampling, average distance from the kernel density estimate
      paper: close, with 100,000 samples
      run: particles-aharmonic
      column: moments.entropy
      minus: reference_moments.entropy_kde
      take: average

- number: 10
  name: aharmonic-errors
  title: "Aharmonic trap: errors of the moments"
  caption: >-
    Against simulated particles, whose own sampling error is part of what is shown.
    Both errors are averaged over the particles; of the covariance, only the diagonal counts.
  columns: 2
  panels:
    - { title: (a) Mean, draw: errors, column: mean_error, runs: [particles-aharmonic, particles-aharmonic/static] }
    - { title: (b) Variance, draw: errors, column: variance_error, runs: [particles-aharmonic, particles-aharmonic/static] }
  findings:
    - quantity: Adaptive sampling, average error of the mean
      paper: 10⁻³ to 10⁻²
      run: particles-aharmonic
      column: mean_error
      take: average
    - quantity: Adaptive sampling, average error of the variances
      paper: 10⁻³ to 10⁻²
      run: particles-aharmonic
      column: variance_error
      take: average
    - quantity: Static sampling, average error of the mean
      paper: large
      run: particles-aharmonic/static
      column: mean_error
      take: average

- number: 11
  name: advection-time-marginals
  title: "Advection with a velocity that varies in time: all marginals"
  caption: One column for each axis, on one colour scale.
  columns: 5
  panels:
    - { title: Exact solution, draw: map, runs: [advection-time], axis: [1, 2, 3, 4, 5], reference: true }
    - { title: Static sampling, draw: map, runs: [advection-time/static], axis: [1, 2, 3, 4, 5] }
    - { title: Adaptive sampling, draw: map, runs: [advection-time], axis: [1, 2, 3, 4, 5] }

- number: 12
  name: advection-space-time-marginals
  title: "Advection with a velocity that varies in time and space: all marginals"
  caption: >-
    One column for each axis, with adaptive sampling. The flow is reversed at t = 1.
    In the upper row, each marginal is divided by its peak at each time.
  columns: 5
  panels:
    - { title: There and back, draw: shape, runs: [advection-space-time], axis: [1, 2, 3, 4, 5] }
    - { title: Before and after, draw: ends, runs: [advection-space-time], axis: [1, 2, 3, 4, 5] }

- number: 13
  name: harmonic-paths
  title: "Harmonic trap: mean positions of other particles"
  caption: As figure 7, for three more triples, which between them show all eight particles.
  columns: 3
  panels:
    - { title: "Particles 1, 2 and 3", draw: paths, axes: [1, 2, 3], runs: [particles-harmonic, particles-harmonic/static] }
    - { title: "Particles 2, 5 and 7", draw: paths, axes: [2, 5, 7], runs: [particles-harmonic, particles-harmonic/static] }
    - { title: "Particles 4, 6 and 8", draw: paths, axes: [4, 6, 8], runs: [particles-harmonic, particles-harmonic/static] }

- number: 14
  name: aharmonic-paths
  title: "Aharmonic trap: mean positions"
  caption: As figure 13. The reference is the mean of simulated particles.
  columns: 3
  panels:
    - { title: "Particles 1, 2 and 3", draw: paths, axes: [1, 2, 3], runs: [particles-aharmonic, particles-aharmonic/static] }
    - { title: "Particles 2, 5 and 7", draw: paths, axes: [2, 5, 7], runs: [particles-aharmonic, particles-aharmonic/static] }
    - { title: "Particles 4, 6 and 8", draw: paths, axes: [4, 6, 8], runs: [particles-aharmonic, particles-aharmonic/static] }
