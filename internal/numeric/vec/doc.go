// Package vec is arithmetic that gives the same bits on every CPU: elementary
// functions, the Philox generator and error-free sums, on single values and on
// columns.
//
// A column function works on len(dst) elements and panics if an argument is
// shorter. dst may be one of the arguments, but must not overlap one in any
// other way. Each runs an AVX-512 or AVX2 kernel where the CPU has one, and
// otherwise a plain Go twin; all three agree bit for bit, except in the sign
// and payload of a NaN and in how SplitSums divides its totals into parts. The
// build tag purego leaves only the twins.
//
// The assembly and the dispatchers are written by the module in ./gen.
package vec

//go:generate go run -C gen .
