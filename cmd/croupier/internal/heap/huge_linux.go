package heap

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// chunk is the unit in which the runtime maps its heap.
	chunk = 4 << 20
)

// spacer makes its array escape to the heap. It is nil after initialisation.
var spacer []byte

// adviseHugePages asks for huge pages under the allocations that come next.
//
// Advice holds only for memory that is mapped and not yet touched. An array just
// over a chunk long makes the runtime map two, so between one and two lie free
// behind it. The array itself is never touched, and takes no memory.
func adviseHugePages() {
	spacer = make([]byte, chunk+1)
	free := uintptr(unsafe.Pointer(&spacer[chunk]))
	spacer = nil
	// A kernel without huge pages refuses, and the heap is then as it would have been.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, free&^(hugePage-1), 2*chunk, syscall.MADV_HUGEPAGE)
}
