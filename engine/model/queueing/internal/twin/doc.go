// Package twin holds only tests. They write random studies that mix the queueing
// kind's features, and run each twice: on the kind, and on a naive simulator that
// follows the manual with plain slices and linear scans.
//
// The two share the random streams and the names of the events, and no other
// code. They must agree on every row of the trace and on every metric.
package twin
