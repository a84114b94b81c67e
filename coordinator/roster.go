package coordinator

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// A roster decides which worker runs which island. It knows no broker and no clock.
type roster struct {
	members map[string]*member // by id
	holders []string           // by island: a member's id, or empty
}

type member struct {
	bus.Worker
	// heard is false for one that is known only from the records that an earlier coordinator left.
	heard   bool
	trouble string
	silence time.Duration
}

func newRoster(islands int) roster {
	return roster{members: map[string]*member{}, holders: make([]string, islands)}
}

func (m *member) able() bool { return m.heard && !m.Leaving && m.trouble == "" }

// presume leaves an island with its owner until that has answered, or has been silent for a lease.
func (r *roster) presume(index int, owner string) {
	if owner != "" {
		r.members[owner], r.holders[index] = &member{Worker: bus.Worker{ID: owner}}, owner
	}
}

// hear notes a sign of life, and reports whether that is news.
func (r *roster) hear(worker bus.Worker, trouble string) bool {
	worker.Slots = max(1, worker.Slots)
	old := r.members[worker.ID]
	r.members[worker.ID] = &member{Worker: worker, heard: true, trouble: trouble}
	return old == nil || !old.heard || old.Leaving != worker.Leaving || old.trouble != trouble
}

// age adds to everyone's silence, and removes and returns those whose lease is over.
func (r *roster) age(by, lease time.Duration) (lost []*member) {
	for id, m := range r.members {
		if m.silence += by; m.silence > lease {
			lost = append(lost, m)
			delete(r.members, id)
		}
	}
	return lost
}

// forgive starts every lease anew, after a time in which no worker could be heard.
func (r *roster) forgive() {
	for _, m := range r.members {
		m.silence = 0
	}
}

// responsive reports whether a worker has been heard within the given time, and has not given up the run.
func (r *roster) responsive(id string, within time.Duration) bool {
	m := r.members[id]
	return m != nil && m.heard && m.trouble == "" && m.silence <= within
}

// able returns the members that can be given islands, by id.
func (r *roster) able() []*member {
	able := slices.DeleteFunc(slices.Collect(maps.Values(r.members)), func(m *member) bool { return !m.able() })
	slices.SortFunc(able, func(a, b *member) int { return cmp.Compare(a.ID, b.ID) })
	return able
}

// balance spreads the islands in proportion to slots, and moves as few as it can.
func (r *roster) balance() {
	able, holds, open := r.able(), map[string]int{}, []int{}
	for index, id := range r.holders {
		if m := r.members[id]; m == nil || m.heard {
			holds[id]++
			open = append(open, index)
		}
	}
	quota := shares(able, holds, len(open))
	var loose []int
	for _, index := range open {
		if id := r.holders[index]; quota[id] > 0 {
			quota[id]--
		} else {
			r.holders[index], loose = "", append(loose, index)
		}
	}
	for _, m := range able {
		for _, index := range loose[:quota[m.ID]] {
			r.holders[index] = m.ID
		}
		loose = loose[quota[m.ID]:]
	}
}

// shares deals islands one by one to the member with the fewest per slot. Of equals it prefers one that holds
// such an island already, and then the one with the least to do for all runs.
func shares(able []*member, holds map[string]int, islands int) map[string]int {
	quota := map[string]int{}
	if len(able) == 0 {
		return quota
	}
	for range islands {
		next := slices.MinFunc(able, func(a, b *member) int {
			return cmp.Or(
				cmp.Compare(quota[a.ID]*b.Slots, quota[b.ID]*a.Slots),
				cmp.Compare(min(1, max(0, holds[b.ID]-quota[b.ID])), min(1, max(0, holds[a.ID]-quota[a.ID]))),
				cmp.Compare(a.Islands*b.Slots, b.Islands*a.Slots))
		})
		quota[next.ID]++
	}
	return quota
}

// assignment returns the fields Workers and Holders of an order. One that has given up is left out,
// because it may have failed to release its islands.
func (r *roster) assignment() (workers []string, holders []int) {
	workers = slices.DeleteFunc(slices.Sorted(maps.Keys(r.members)), func(id string) bool { return r.members[id].trouble != "" })
	holders = make([]int, len(r.holders))
	for index, id := range r.holders {
		if position, found := slices.BinarySearch(workers, id); found {
			holders[index] = position + 1
		}
	}
	return workers, holders
}
