package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// turns is the swarm of a large shop. The first member of a team, its keeper, holds the plans and the front. In each
// turn it cuts one plan into pieces, and gives every member a share of them, itself too. A member works on its task
// until the next one comes, and answers then. So none ever waits, however slow the others or the network are, and the
// keeper pastes one plan together while the team works on another. An island on its own is the keeper of a team of one.
type turns struct {
	state *State
	member
	keeper *keeper // nil in all but the first member
}

// task is a member's work for one turn. The broker stores it, so its keys are part of the format.
type task struct {
	Turn   int           `msgpack:"turn"`
	Method method        `msgpack:"method"`
	Aim    timetable.Aim `msgpack:"aim"`
	// Work is how long the turn is expected to last, in which the temperature of each piece falls from Hot to Cold.
	Work int64   `msgpack:"work"`
	Hot  float64 `msgpack:"hot"`
	Cold float64 `msgpack:"cold"`
	// Outlines are the member's pieces.
	Outlines [][]byte `msgpack:"outlines,omitempty"`
	// Rules are the best dispatch rules that the keeper knows of.
	Rules swarm `msgpack:"swarm,omitempty"`
}

// method says what is done with a task.
type method int

const (
	tryRules method = iota
	anneal          // the pieces of the main plan
	quench          // those of another, which are wanted only if they have gained
	tabu
	methods
)

// answer is the outcome of a task. The broker stores it, so its keys are part of the format.
type answer struct {
	Turn int `msgpack:"turn"`
	// Placings holds those of each piece, or nothing for one that is to stay as it was. Gains says what each has gained.
	Placings [][]byte  `msgpack:"placings,omitempty"`
	Gains    []float64 `msgpack:"gains,omitempty"`
	Rules    swarm     `msgpack:"swarm,omitempty"`
	Tries    int       `msgpack:"tries,omitempty"`
}

// letter goes from the keeper to a member, or back.
type letter struct {
	Task   *task   `msgpack:"task,omitempty"`
	Answer *answer `msgpack:"answer,omitempty"`
}

func newTurns(c compass, state *State) *turns {
	state.upgrade(c.env.Archive)
	c.triaged = &state.Desk.Triaged
	s := &turns{state: state, member: member{Space: c.Space, Desk: &state.Desk}}
	if c.env.Team.Rank == 0 {
		s.keeper = newKeeper(c, &state.Books)
	}
	if s.Task.Work == 0 || !s.Task.Rules.fits(c.shop.Zones) || !s.Answer.Rules.fits(c.shop.Zones) { // the first turn needs no letter
		s.Task, s.Answer = c.firstTask(), answer{}
	}
	c.uncounted(s.resume)
	return s
}

func (c compass) firstTask() task {
	return task{Method: tryRules, Aim: c.firstAim(), Work: iterationWork}
}

// Iterate implements search.Algorithm.
func (s *turns) Iterate() {
	until := s.state.Granted + iterationWork
	s.work(until)
	if s.env.Halted() {
		return
	}
	s.state.Granted = until
	if s.keeper != nil {
		s.keeper.Clock++
	}
	if s.env.Team.Size == 1 && s.env.Work < until+iterationWork { // a long step is paid for by its own turn, not by the next
		s.Letters()
	}
}

// Letters implements search.Star.
func (s *turns) Letters() [][]byte {
	letters := make([][]byte, s.env.Team.Size)
	if s.keeper == nil {
		letters[0], s.Reply = s.Reply, nil
		return letters
	}
	if !s.keeper.turnIsOver() {
		return letters
	}
	s.keeper.note(0, s.finish())
	tasks := s.keeper.nextTurn()
	s.begin(tasks[0])
	for rank := 1; rank < len(tasks); rank++ {
		letters[rank], _ = wire.Encode(letter{Task: &tasks[rank]}) // its fields are all of types that encode
	}
	return letters
}

// Read implements search.Star.
func (s *turns) Read(rank int, data []byte) {
	read, err := wire.Decode[letter](data)
	switch {
	case err != nil:
	case s.keeper != nil && read.Answer != nil:
		s.keeper.note(rank, *read.Answer)
	case s.keeper == nil && rank == 0 && read.Task != nil && read.Task.isSound() && read.Task.Rules.fits(s.shop.Zones):
		done := s.finish()
		if s.Reply == nil { // else the task that ends here has had no time
			s.Reply, _ = wire.Encode(letter{Answer: &done})
		}
		s.begin(*read.Task)
	}
}

// Flush implements Algorithm.
func (s *turns) Flush() { s.flush() }

// Residents implements search.Algorithm.
func (s *turns) Residents() ([]pareto.Solution, []search.Direction) { return s.residents(nil) }

// Replace implements search.Algorithm. A migrant has joined the front if it is of any use, and turns start from there.
func (s *turns) Replace(int, pareto.Solution) {}
