package main

import (
	"fmt"
	"os"
	"syscall"
)

func peakMemory(process *os.ProcessState) string {
	return fmt.Sprintf("%d MiB", process.SysUsage().(*syscall.Rusage).Maxrss/1024)
}

// processorSeconds returns the time that this process has had so far.
func processorSeconds() float64 {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
