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
	// stuck and activities are as in its last notice.
	stuck      string
	activities map[int]bus.Activity
	// suspended is how much longer it gets no islands, having made no progress, and suspensions how often that was so.
	suspended   time.Duration
	suspensions int
	hindrances
}

func newRoster(islands int) roster {
	return roster{members: map[string]*member{}, holders: make([]string, islands)}
}

// listed reports whether others must leave its islands alone.
func (m *member) listed() bool { return m.trouble == "" && m.suspended == 0 }

func (m *member) candidate() bool { return m.heard && !m.Leaving && m.trouble == "" }
func (m *member) able() bool      { return m.candidate() && m.suspended == 0 }

// presume leaves an island with its owner until that has answered, or has been silent for a lease.
func (r *roster) presume(index int, owner string) {
	if owner != "" {
		r.members[owner], r.holders[index] = &member{Worker: bus.Worker{ID: owner}}, owner
	}
}

// hear notes a sign of life, and reports whether that is news.
func (r *roster) hear(notice bus.Notice) bool {
	m := cmp.Or(r.members[notice.Worker.ID], &member{})
	news := !m.heard || m.Leaving != notice.Worker.Leaving || m.trouble != notice.Trouble
	m.Worker, m.heard, m.trouble, m.stuck, m.silence = *notice.Worker, true, notice.Trouble, notice.Stuck, 0
	m.Slots, m.activities = max(1, m.Slots), make(map[int]bus.Activity, len(notice.Activities))
	for _, activity := range notice.Activities {
		m.activities[activity.Island] = activity
	}
	r.members[m.ID] = m
	return news
}

// age adds to everyone's silence, and removes and returns those whose lease is over.
func (r *roster) age(by, lease time.Duration) (lost []*member) {
	for id, m := range r.members {
		m.silence, m.lull = m.silence+by, m.lull+by
		if m.silence > lease {
			lost = append(lost, m)
			delete(r.members, id)
		}
	}
	return lost
}

// suspend takes a member's islands for a time, which doubles with each suspension. It refuses if no other could take them.
func (r *roster) suspend(m *member, first time.Duration) bool {
	if !slices.ContainsFunc(r.able(), func(other *member) bool { return other != m }) {
		return false
	}
	m.suspended, m.suspensions = first<<m.suspensions, min(mostDoublings, m.suspensions+1)
	return true
}

// reinstate shortens the suspensions of members that have stopped their islands and are no longer stuck.
// It ends all suspensions if no member is able, and reports whether any has ended.
func (r *roster) reinstate(by time.Duration) (ended bool) {
	needed := len(r.able()) == 0
	for _, m := range r.members {
		recovered := len(m.activities) == 0 && m.stuck == ""
		switch {
		case m.suspended == 0:
		case needed || recovered && m.suspended <= by:
			m.suspended, ended = 0, true
		case recovered:
			m.suspended -= by
		}
	}
	return ended
}

// hasCandidate reports whether any member is able, or will be after its suspension.
func (r *roster) hasCandidate() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(r.members)), (*member).candidate)
}

// forgive starts every lease anew, after a time in which no worker could be heard.
func (r *roster) forgive() {
	for _, m := range r.members {
		m.silence = 0
	}
}

// responsive reports whether a worker has been heard within the given time, and is listed.
func (r *roster) responsive(id string, within time.Duration) bool {
	m := r.members[id]
	return m != nil && m.heard && m.listed() && m.silence <= within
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

// assignment returns the fields Workers and Holders of an order. One that has given up or is suspended is left out,
// because it may have failed to release its islands.
func (r *roster) assignment() (workers []string, holders []int) {
	workers = slices.DeleteFunc(slices.Sorted(maps.Keys(r.members)), func(id string) bool { return !r.members[id].listed() })
	holders = make([]int, len(r.holders))
	for index, id := range r.holders {
		if position, found := slices.BinarySearch(workers, id); found {
			holders[index] = position + 1
		}
	}
	return workers, holders
}
