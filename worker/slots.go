package worker

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

const (
	// headStart is the most by which a run that has asked for little is preferred afterwards.
	headStart = 200 * time.Millisecond
	// longestTurn is the most that one turn counts for: the process may have been frozen in it.
	longestTurn = 5 * time.Second
)

// slots are the places in which islands compute. A free one goes to the run that has had least, however many islands
// each has, and within a run to the island that asked first.
type slots struct {
	size int

	mutex   sync.Mutex
	taken   int
	waiting []*turn
	lead    time.Duration // the most that any run has had
}

// A share is the time in slots that a run has had. Their mutex guards it.
type share struct{ had time.Duration }

type turn struct {
	*share
	given chan struct{}
}

// take waits for a slot.
func (s *slots) take(ctx context.Context, of *share) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	t := s.ask(of)
	select {
	case <-t.given:
		return nil
	case <-ctx.Done():
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if at := slices.Index(s.waiting, t); at >= 0 {
		s.waiting = slices.Delete(s.waiting, at, at+1)
	} else {
		s.taken--
		s.deal()
	}
	return ctx.Err()
}

func (s *slots) ask(of *share) *turn {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	t := &turn{of, make(chan struct{})}
	of.had, s.waiting = max(of.had, s.lead-headStart), append(s.waiting, t)
	s.deal()
	return t
}

// give returns a slot that was used for so long.
func (s *slots) give(of *share, used time.Duration) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	of.had += min(used, longestTurn)
	s.taken--
	s.deal()
}

func (s *slots) deal() {
	for s.taken < s.size && len(s.waiting) > 0 {
		next := slices.MinFunc(s.waiting, func(a, b *turn) int { return cmp.Compare(a.had, b.had) })
		at := slices.Index(s.waiting, next)
		s.waiting, s.taken, s.lead = slices.Delete(s.waiting, at, at+1), s.taken+1, max(s.lead, next.had)
		close(next.given)
	}
}
