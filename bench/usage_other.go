//go:build !linux

package main

import (
	"math"
	"os"
)

func peakMemory(*os.ProcessState) string { return "measured on Linux only" }

func processorSeconds() float64 { return math.NaN() }
