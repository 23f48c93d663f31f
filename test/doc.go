// Package test checks the croupier binary as real processes, with real signals,
// sockets and files. It holds only tests, and they run on Unix.
//
// The harness builds the binary once. Everything listens on loopback, and every
// process is killed when its test ends. Times are logged, never asserted: run
// with -v to see them.
package test
