package coordinator

import (
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
)

const (
	mostSamples  = 100
	samplePoints = 200
	// The run goes on for sampleRatio times as long as a sample took before the next is taken.
	sampleRatio  = 100
	historyPause = 5 * time.Second
)

// history records the merged front over time, densely at first.
type history struct {
	samples   []bus.Sample
	cost      time.Duration // of the last sample
	checkTime time.Duration // of re-evaluating one plan
	checked   time.Time
	changed   bool
	saved     time.Time
}

func (h *history) due(elapsed, improved time.Duration) bool {
	if len(h.samples) == 0 {
		return true
	}
	last := h.samples[len(h.samples)-1].Elapsed
	return improved > last && elapsed-last >= max(last/20, sampleRatio*h.cost)
}

func (h *history) add(sample bus.Sample) {
	if len(h.samples) >= mostSamples {
		var kept []bus.Sample
		for k := 0; k < len(h.samples); k += 2 {
			kept = append(kept, h.samples[k])
		}
		h.samples = kept
	}
	h.samples, h.changed = append(h.samples, sample), true
}

// unsaved returns the samples if it is time to store them, and nil otherwise.
func (h *history) unsaved() []bus.Sample {
	if !h.changed || time.Since(h.saved) < historyPause {
		return nil
	}
	h.changed, h.saved = false, time.Now()
	return h.samples
}

// progress measures the samples on the scale of the last one.
func progress(p *problem.Problem, samples []bus.Sample) []result.Sample {
	ideal, nadir := pareto.Bounds(samples[len(samples)-1].Points)
	var measured []result.Sample
	for _, sample := range samples {
		if len(sample.Points) == 0 {
			continue
		}
		scaled := pareto.ScaledTo(sample.Points, ideal, nadir)
		best, _ := pareto.Bounds(sample.Points)
		measured = append(measured, result.Sample{
			Seconds: sample.Elapsed.Seconds(), Evaluations: sample.Evaluations, Plans: sample.Plans,
			Best: p.Values(best), Hypervolume: pareto.Hypervolume(scaled, pareto.Vector{1.1, 1.1, 1.1}),
		})
	}
	return measured
}
