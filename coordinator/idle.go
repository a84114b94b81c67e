package coordinator

import (
	"reflect"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// announceIdle warns of the settings that the caller has changed and that cannot act on this run. If workers may yet
// join and bring islands, it spares those that would act then.
func (s *session) announceIdle(given config.Settings, mayGrow bool) {
	if reflect.DeepEqual(lasting(given), lasting(config.Default())) { // which spares a look at the instance
		return
	}
	_, idle := archipelago.InEffect(s.problem, s.settings)
	idle = archipelago.ChangedIn(given, idle)
	if mayGrow && len(idle) > 0 {
		grown := s.settings
		grown.Islands = max(grown.Islands, bus.MostGrown)
		_, later := archipelago.InEffect(s.problem, grown)
		idle = slices.DeleteFunc(idle, func(now archipelago.Idle) bool { return !archipelago.Lists(later, now) })
	}
	for _, sentence := range archipelago.Explain(idle) {
		s.log.Warn(sentence)
	}
}
