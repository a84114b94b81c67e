package shopswarm

import (
	"encoding/binary"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// news is what an island tells its team. The broker stores it, so its keys are part of the format.
type news struct {
	// Elites are the new personal bests in a small shop.
	Elites []elite `msgpack:"elites,omitempty"`

	// The rest is the outcome of a turn in a large shop. Cost is that of the sender's plan after it.
	Rank int     `msgpack:"rank,omitempty"`
	Turn int     `msgpack:"turn,omitempty"`
	Cost float64 `msgpack:"cost,omitempty"`
	// Own marks the island's own news in its inbox.
	Own bool `msgpack:"own,omitempty"`
	// Region holds the changes to the sender's region, and each of Gains those of one episode.
	Region []byte   `msgpack:"region,omitempty"`
	Gains  [][]byte `msgpack:"gains,omitempty"`
	// Window is the new order of a stretch of time.
	Window disjunctive.Sequence `msgpack:"window,omitempty"`
	// Whole is the plan after a turn of annealing all of it. Rival is another plan, which may be better than the common one.
	Whole pareto.Solution `msgpack:"whole,omitempty"`
	Rival pareto.Solution `msgpack:"rival,omitempty"`
}

type elite struct {
	Direction direction       `msgpack:"direction"`
	Plan      pareto.Solution `msgpack:"plan"`
}

func (n *news) encode() []byte {
	data, _ := wire.Encode(n) // its fields are all of types that encode
	return data
}

// encodeChanges writes for each change how far its operation is from the one before, its start in ticks, and its choice
// if it has one.
func encodeChanges(shop *floor.Shop, changes []timetable.Change) []byte {
	var data []byte
	var previous int32
	for _, c := range changes {
		data = binary.AppendVarint(data, int64(c.Operation-previous))
		data = binary.AppendVarint(data, c.Start/shop.Tick)
		if len(shop.Operations[c.Operation].Options) > 1 {
			data = binary.AppendVarint(data, int64(c.Choice))
		}
		previous = c.Operation
	}
	return data
}

// decodeChanges returns nil unless all of the data are changes that the shop allows.
func decodeChanges(shop *floor.Shop, data []byte) []timetable.Change {
	sound := true
	next := func(least, limit int64) int64 {
		value, size := binary.Varint(data)
		if size <= 0 || value < least || value >= limit {
			sound = false
			return least
		}
		data = data[size:]
		return value
	}
	var changes []timetable.Change
	for o := int64(0); len(data) > 0 && sound; {
		o += next(-o, int64(len(shop.Operations))-o)
		c := timetable.Change{Operation: int32(o)}
		c.Start = shop.Tick * next(0, shop.Horizon/shop.Tick+1)
		if options := len(shop.Operations[o].Options); options > 1 {
			c.Choice = int32(next(0, int64(options)))
		}
		changes = append(changes, c)
	}
	if !sound {
		return nil
	}
	return changes
}
