// Package test checks the croupier binary as real processes, with real signals,
// sockets and files. It holds only tests, and they run on Unix.
//
// The harness builds the binary once. Everything listens on loopback, and every
// process is killed when its test ends. Times are logged, never asserted: run
// with -v to see them.
//
// The tests under the build tag "released" also build the released commit, and
// hold this one to it: see docs/contributing/compatibility.md.
package test
