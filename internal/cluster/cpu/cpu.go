// Package cpu tells how many cores this process may use.
package cpu

import "runtime"

var cores = runtime.GOMAXPROCS(0)

// Cores honours GOMAXPROCS, the processor affinity and a container's limit, as they were at the start.
func Cores() int { return cores }

// SpareThread lets one more goroutine run than there are cores. Without it, every message waits for an island
// to pause. It affects the whole process, so only commands call it.
func SpareThread() { runtime.GOMAXPROCS(cores + 1) }
