//go:build !(amd64 || arm64) || purego

package kernel

// Paths returns the paths that this processor can take, fastest first.
func Paths() []Path { return []Path{Portable} }

func vectorFor(Path, int) *vector { return nil }
