package indicator

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// margin is where the hypervolume ends on a scale, so that the worst point in each objective still adds to it.
const margin = 1.1

// Scale maps each objective from Low to 0 and from Low + Width to 1.
type Scale struct{ Low, Width pareto.Vector }

// ScaleOf returns the scale that the fronts span. An objective that does not vary has the width 1.
func ScaleOf(fronts ...Front) Scale {
	points := slices.Concat(fronts...)
	var s Scale
	for k := range s.Low {
		low, high := points[0][k], points[0][k]
		for _, p := range points {
			low, high = min(low, p[k]), max(high, p[k])
		}
		s.Low[k], s.Width[k] = low, cmp.Or(high-low, 1)
	}
	return s
}

// Apply returns the scaled front.
func (s Scale) Apply(front Front) Front {
	scaled := make(Front, len(front))
	for i, p := range front {
		for k := range p {
			scaled[i][k] = (p[k] - s.Low[k]) / s.Width[k]
		}
	}
	return scaled
}

// Hypervolume scales a front of three objectives, and measures it up to 1.1.
func (s Scale) Hypervolume(front Front) float64 {
	return pareto.Hypervolume(s.Apply(front), pareto.Vector{margin, margin, margin})
}

// Options say what fronts are measured against.
type Options struct {
	Objectives int // 2 or 3
	// ReferencePoint has a value for each objective, and turns scaling off.
	ReferencePoint []float64
	// ReferenceFront sets the scale, and is the target of distances. Without it the scale spans all fronts,
	// and the target is their joint front.
	ReferenceFront Front
}

// Comparison holds the indicators of some fronts. It is also the JSON that the compare command prints.
type Comparison struct {
	Format int `json:"format"`
	// ScaleFrom and ScaleTo are the values that count as 0 and 1. They are absent for raw values.
	ScaleFrom []float64 `json:"scale_from,omitempty"`
	ScaleTo   []float64 `json:"scale_to,omitempty"`
	// ReferencePoint is in the fronts' own units.
	ReferencePoint []float64 `json:"reference_point"`
	Fronts         []Scores  `json:"fronts"`
}

// Scores are the indicators of one front, without its dominated and repeated points.
type Scores struct {
	File        string  `json:"file"` // left to the caller
	Points      int     `json:"points"`
	Hypervolume float64 `json:"hypervolume"`
	// Share is Hypervolume over that of the target front, or 0 if that has none.
	Share         float64  `json:"hypervolume_share"`
	IGD           float64  `json:"igd"`
	IGDPlus       float64  `json:"igd_plus"`
	Epsilon       float64  `json:"epsilon_additive"`
	EpsilonFactor *float64 `json:"epsilon_multiplicative"` // always of raw values
	Spacing       float64  `json:"spacing"`
	Quality       float64  `json:"quality"`
	Diversity     float64  `json:"diversity"`
	// Coverage is this front's coverage of each front in turn.
	Coverage []float64 `json:"coverage"`
}

// Compare measures fronts on one scale.
func Compare(fronts []Front, o Options) Comparison {
	fronts = slices.Clone(fronts)
	for f, front := range fronts {
		fronts[f] = Join(front)
	}
	target, scale := Join(fronts...), ScaleOf(fronts...)
	if o.ReferenceFront != nil {
		target, scale = o.ReferenceFront, ScaleOf(o.ReferenceFront)
	}
	c := Comparison{Format: 1, ReferencePoint: o.ReferencePoint}
	corner := pareto.Vector{2: 1} // so that two objectives have their area as volume
	if o.ReferencePoint != nil {
		scale = Scale{Width: pareto.Vector{1, 1, 1}}
		copy(corner[:], o.ReferencePoint)
	} else {
		for k := range o.Objectives {
			corner[k] = margin
			c.ScaleFrom = append(c.ScaleFrom, scale.Low[k])
			c.ScaleTo = append(c.ScaleTo, scale.Low[k]+scale.Width[k])
			c.ReferencePoint = append(c.ReferencePoint, scale.Low[k]+float64(margin*scale.Width[k]))
		}
	}

	scaledTarget, quality := scale.Apply(target), Quality(fronts...)
	whole := pareto.Hypervolume(scaledTarget, corner)
	for f, front := range fronts {
		scaled := scale.Apply(front)
		s := Scores{
			Points: len(front), Hypervolume: pareto.Hypervolume(scaled, corner),
			IGD: IGD(scaled, scaledTarget), IGDPlus: IGDPlus(scaled, scaledTarget), Epsilon: Epsilon(scaled, scaledTarget, o.Objectives),
			Spacing: Spacing(scaled), Quality: quality[f], Diversity: Diversity(scaled),
		}
		if whole > 0 {
			s.Share = s.Hypervolume / whole
		}
		if factor, exists := EpsilonFactor(front, target, o.Objectives); exists {
			s.EpsilonFactor = &factor
		}
		s.Coverage = slices.Repeat([]float64{1}, len(fronts))
		for g, other := range fronts {
			if g != f {
				s.Coverage[g] = Coverage(front, other)
			}
		}
		c.Fronts = append(c.Fronts, s)
	}
	return c
}
