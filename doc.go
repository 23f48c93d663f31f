// Package croupier runs simulation studies from a Go program, and lets the
// program add model kinds of its own.
//
// [Register] adds a kind. After that, Main in package cli gives every command
// with it, and [Run] gives a study's result as a value, with the same digest.
//
// A model keeps that digest on any number of threads or workers as long as its
// metrics depend only on its [Settings] and its [Replication]'s streams. It runs
// in this process, with no sandbox, and is interrupted only if it heeds its context.
package croupier
