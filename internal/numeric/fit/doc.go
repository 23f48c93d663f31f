// Package fit estimates distributions by maximum likelihood and tests the fits,
// with the same bits on every CPU.
//
// Estimate fits one of eight families, none with a shift. A Sample ranks them,
// judges a fit and chooses among them, for the fit command and for studies alike.
// Holm corrects for making many tests. Weibull and Frechet also take weights, for
// values kept in buckets.
//
// The tests of fit assume independent values, exact or rounded to one even grid.
package fit
