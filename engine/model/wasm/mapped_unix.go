//go:build unix

package wasm

import "syscall"

// reserve returns an empty slice with room for size bytes, or nil if it cannot.
// Its pages cost nothing until they are used, and free gives them back at once.
func reserve(size uint64) (empty []byte, free func()) {
	data, err := syscall.Mmap(-1, 0, int(size), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return nil, func() {}
	}
	return data[:0], func() { _ = syscall.Munmap(data) }
}
