//go:build !purego

package kernel

// Paths returns the paths that this processor can take, fastest first. Go requires NEON of every arm64 processor.
func Paths() []Path { return []Path{NEON, Portable} }

func vectorFor(path Path, laneBits int) *vector {
	switch {
	case path == NEON && laneBits == 16:
		return &vector{16, flow16NEON, slots16NEON}
	case path == NEON:
		return &vector{8, flow32NEON, slots32NEON}
	default:
		return nil
	}
}
