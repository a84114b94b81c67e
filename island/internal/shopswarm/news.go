package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// news is what an island tells its team. The broker stores it, so its keys are part of the format.
type news struct {
	// Elites are the new personal bests in a small shop.
	Elites []elite `msgpack:"elites,omitempty"`
}

type elite struct {
	Direction direction       `msgpack:"direction"`
	Plan      pareto.Solution `msgpack:"plan"`
}

func (n *news) encode() []byte {
	data, _ := wire.Encode(n) // its fields are all of types that encode
	return data
}
