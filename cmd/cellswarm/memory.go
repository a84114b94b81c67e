package main

import (
	"os"
	"runtime/debug"

	"github.com/cellswarm/cellswarm/shop"
)

// spareMemory has garbage collected sooner on a large instance, unless GOGC is set. There the plans of a result take
// hundreds of megabytes, and by default the heap grows to twice what is in use.
func spareMemory(in *shop.Instance) {
	const largeOperations, growthPercent = 50_000, 30
	var operations int
	for _, part := range in.Parts {
		operations += len(part.Route)
	}
	if operations >= largeOperations && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(growthPercent)
	}
}
