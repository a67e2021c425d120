# What `ngal reproduce` runs: each config named here, with all of its variants.
#   label        what the figures call the config as shipped
#   comparisons  the variants that the paper compares with; a failure of theirs is a result
#   quick        the settings of --quick, as for --set; a comparison's own come last
kdv:
  label: Neural Galerkin
  quick: [sampler.samples=600]
  comparisons:
    linear-equidistant: { label: "Linear Galerkin, equidistant" }
    linear-fitted: { label: "Linear Galerkin, fitted" }

allen-cahn:
  label: Neural Galerkin
  quick: [fit.replicates=8, sampler.samples=500]
  comparisons:
    linear-equidistant: { label: "Linear Galerkin, equidistant", quick: [fit.replicates=1] }

advection-time:
  label: Adaptive sampling
  quick: [network.units=24, fit.samples=3000, fit.iterations=40, sampler.samples=800, integrator.rtol=1e-3]
  comparisons:
    static: { label: Static sampling, quick: [sampler.samples=5000, integrator.minStep=0.02] }

advection-space-time:
  label: Adaptive sampling
  quick: [network.units=12, fit.samples=2000, sampler.samples=1000]
  comparisons:
    static: { label: Static sampling, quick: [sampler.samples=5000, integrator.minStep=0.02] }

particles-harmonic:
  label: Adaptive sampling
  quick: [network.units=4, fit.samples=2000, sampler.samples=400, integrator.step=0.005, reference.kdeSamples=500]
  comparisons:
    static: { label: Static sampling }

particles-aharmonic:
  label: Adaptive sampling
  quick:
    - network.units=6
    - fit.samples=2000
    - sampler.samples=1000
    - integrator.step=0.005
    - reference.paths=2000
    - reference.kdeSamples=500
  comparisons:
    static: { label: Static sampling }
