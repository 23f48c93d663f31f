//go:build !unix

package wasm

// reserve reserves nothing, so an instance's memory grows on Go's heap.
func reserve(uint64) (empty []byte, free func()) { return nil, func() {} }
