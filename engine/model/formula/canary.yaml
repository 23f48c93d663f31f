# fingerprint: 642183c5ff64d717
model:
  kind: formula
  inputs:
    d_uniform: {dist: uniform, min: 0.1, max: 5.3}
    d_exponential: {dist: exponential, rate: 1.7}
    d_normal: {dist: normal, mean: 0.3, sd: 1.1}
    d_lognormal: {dist: lognormal, mean: 10, sd: 3}
    d_lognormal_by_log: {dist: lognormal, mu: 0.3, sigma: 0.7}
    d_weibull: {dist: weibull, shape: 4.5, scale: 24}
    d_frechet: {dist: frechet, shape: 6.1, scale: 3}
    d_gamma: {dist: gamma, shape: 4.5, scale: 1.3}
    d_gamma_thin: {dist: gamma, shape: 0.4, scale: 2}
    d_pareto: {dist: pareto, shape: 5.5, scale: 2}
    d_erlang: {dist: erlang, k: 3, mean: 7}
    d_hyper: {dist: hyperexponential, weights: [0.3, 0.7], means: [0.9, 4.1]}
    d_hyper_by_scv: {dist: hyperexponential, mean: 2, scv: 4.3}
    d_triangular: {dist: triangular, min: 1, mode: 2.2, max: 6}
    d_pert: {dist: pert, min: 1, mode: 2.2, max: 6}
    d_beta: {dist: beta, alpha: 0.5, beta: 3.3}
    d_bernoulli: {dist: bernoulli, p: 0.3}
    d_geometric: {dist: geometric, p: 0.2}
    d_binomial: {dist: binomial, n: 40, p: 0.3}
    d_binomial_large: {dist: binomial, n: 1e7, p: 0.3}
    d_poisson: {dist: poisson, mean: 3.5}
    d_poisson_large: {dist: poisson, mean: 1e7}
    d_discrete: {dist: discrete, values: [0.1, 2, 10], weights: [5, 3, 2]}
    d_cut_normal: {dist: normal, mean: 0, sd: 1, low: 1, high: 4}
    d_cut_lognormal: {dist: lognormal, mu: 0, sigma: 1, high: 2}
    d_cut_weibull: {dist: weibull, shape: 1.5, scale: 15, low: 2}
    d_cut_gamma: {dist: gamma, shape: 2.5, scale: 1, low: 6}
    d_cut_beta: {dist: beta, alpha: 2, beta: 3.3, low: 0.7}
    d_cut_hyper: {dist: hyperexponential, mean: 2, scv: 4.3, low: 1}
  let:
    u: d_uniform
    z: d_normal
  outputs:
    uniform: d_uniform
    exponential: d_exponential
    normal: d_normal
    lognormal: d_lognormal
    lognormal_by_log: d_lognormal_by_log
    weibull: d_weibull
    frechet: d_frechet
    gamma: d_gamma
    gamma_thin: d_gamma_thin
    pareto: d_pareto
    erlang: d_erlang
    hyper: d_hyper
    hyper_by_scv: d_hyper_by_scv
    triangular: d_triangular
    pert: d_pert
    beta: d_beta
    bernoulli: d_bernoulli
    geometric: d_geometric
    binomial: d_binomial
    binomial_large: d_binomial_large
    poisson: d_poisson
    poisson_large: d_poisson_large
    discrete: d_discrete
    cut_normal: d_cut_normal
    cut_lognormal: d_cut_lognormal
    cut_weibull: d_cut_weibull
    cut_gamma: d_cut_gamma
    cut_beta: d_cut_beta
    cut_hyper: d_cut_hyper
    arithmetic: u*z + 0.3*u - z/u + z % 0.7
    powers: u^z + pow(u, 4.5) + z**3 + sqrt(u)
    logarithms: log(u) + log2(u) * log10(u) + exp(z)
    angles: sin(pi*z) + cos(1e6*u) * tan(z)
    rounding: floor(u) + ceil(z) * round(10*z) + abs(z)
    choices: where(z > 0 and not u < 1 or z == u, min(u, z), max(u, z)) + clamp(z, -0.3, 0.9)
    sometimes_missing: log(z)
replications: 64
