//go:build !purego

package vec

import "golang.org/x/sys/cpu"

func supported() instructionSet {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasPOPCNT:
		return plainGo
	case x.HasAVX512F && x.HasAVX512DQ:
		return avx512
	default:
		return avx2
	}
}
