//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Paths returns the paths that this processor can take, fastest first.
func Paths() []Path {
	var paths []Path
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasBMI2 {
		paths = append(paths, AVX512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI2 {
		paths = append(paths, AVX2)
	}
	return append(paths, Portable)
}

func vectorFor(path Path, laneBits int) *vector {
	switch {
	case path == AVX512 && laneBits == 16:
		return &vector{32, flow16AVX512, slots16AVX512}
	case path == AVX512:
		return &vector{16, flow32AVX512, slots32AVX512}
	case path == AVX2 && laneBits == 16:
		return &vector{16, flow16AVX2, slots16AVX2}
	case path == AVX2:
		return &vector{8, flow32AVX2, slots32AVX2}
	default:
		return nil
	}
}
