package migration

import (
	"maps"
	"slices"
	"sync"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

type registry[T any] struct {
	setting  string
	mutex    sync.RWMutex
	policies map[string]T
}

func (r *registry[T]) register(name string, policy T) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.policies[name] = policy
}

func (r *registry[T]) names() []string {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return slices.Sorted(maps.Keys(r.policies))
}

func (r *registry[T]) find(name string) (T, error) {
	r.mutex.RLock()
	policy, known := r.policies[name]
	r.mutex.RUnlock()
	if !known {
		return policy, fault.Input("unknown %s %q: %s", r.setting, name, fault.Suggest(name, r.names()))
	}
	return policy, nil
}

// RegisterTopology makes name a value of the setting topology, in place of any earlier one of that name.
func RegisterTopology(name string, t Topology) { topologies.register(name, t) }

// RegisterEmigrants makes name a value of the setting emigrants, in place of any earlier one of that name.
func RegisterEmigrants(name string, e Emigrants) { emigrantRules.register(name, e) }

// RegisterReplacement makes name a value of the setting replacement, in place of any earlier one of that name.
func RegisterReplacement(name string, r Replacement) { replacementRules.register(name, r) }

// Topologies returns the registered names, sorted.
func Topologies() []string { return topologies.names() }

// EmigrantRules returns the registered names, sorted.
func EmigrantRules() []string { return emigrantRules.names() }

// ReplacementRules returns the registered names, sorted.
func ReplacementRules() []string { return replacementRules.names() }

// FindTopology returns the topology of that name, for instance to build another on it.
func FindTopology(name string) (Topology, error) { return topologies.find(name) }

// FindEmigrants returns the emigrant rule of that name.
func FindEmigrants(name string) (Emigrants, error) { return emigrantRules.find(name) }

// FindReplacement returns the replacement rule of that name.
func FindReplacement(name string) (Replacement, error) { return replacementRules.find(name) }
