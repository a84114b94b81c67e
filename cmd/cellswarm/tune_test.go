//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestRaceBegunOnAClusterResumesOnOneMachine(t *testing.T) {
	r := newRig(t)
	const race = "cellswarm tune shop.json --islands 2 --migration-interval 1 --effort 6 --budget 1h --out tuned"
	interrupt := func(tune *process) {
		tune.signal(syscall.SIGINT)
		tune.exits(0)
		tune.says("the same command resumes it")
	}
	r.broker()
	first := r.start(race)
	first.says("waiting for a worker")
	if first.said("racing") {
		t.Error("the budget has begun without a worker")
	}
	r.worker("east")
	first.says("finished round")
	interrupt(first)
	journal, err := os.ReadFile(filepath.Join(r.dir, "tuned", "journal.jsonl"))
	r.must(err)

	second := r.start(race + " --nats=")
	second.says(fmt.Sprintf("earlier_trials=%d\n", bytes.Count(journal, []byte("\n"))))
	interrupt(second)
	if second.said("worker") {
		t.Error("the second race has used the cluster")
	}
}
