// Package fit estimates distributions by maximum likelihood and tests the fits,
// with the same bits on every CPU.
//
// Estimate and Rank fit eight families, none with a shift. A Sample makes the
// runs, chi-square and Kolmogorov–Smirnov tests, and Holm corrects for making
// many. Weibull and Frechet also take weights, for values kept in buckets.
//
// The tests of fit assume independent, continuous values. Rounding that is
// coarse for the sample's size counts against every family.
package fit
