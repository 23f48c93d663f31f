// Package test checks the croupier binary as real processes, with real signals,
// sockets and files. It holds only tests, and they run on Unix.
//
// The harness builds the binary once. Coordinators listen on a free loopback
// port, and every process is killed when its test ends.
package test
