package shopswarm

import (
	"math"

	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// Desk is what a member of a team remembers. The broker stores it, so its keys are part of the format.
type Desk struct {
	Task task `msgpack:"task"`
	// Answer holds the outcome of the pieces that are done, and the rules that have been tried.
	Answer answer `msgpack:"answer"`
	// Began is the work at which the next piece was taken in hand. Position and Tabu say where its search has come to.
	Began    int64             `msgpack:"began"`
	Position []byte            `msgpack:"position"`
	Tabu     disjunctive.State `msgpack:"tabu"`
	// Merits are those of the moves in annealing, and in quenching.
	Merits [2]timetable.Merits `msgpack:"merits"`
	// Tries counts all the rules that it has tried, and Triaged says that one of them has needed a triage.
	Tries   int  `msgpack:"tries"`
	Triaged bool `msgpack:"triaged"`
	// Reply is the letter for the keeper.
	Reply []byte `msgpack:"reply"`
}

// member works on tasks. Unless it tries rules, it holds no more of the shop than one piece.
type member struct {
	*Space
	*Desk

	piece   *timetable.Plan // nil if there is none in hand
	members []int32         // its operations, as the whole shop numbers them
	before  float64         // its cost as it came
	length  int64           // its share of the task's work
}

func (t *task) isSound() bool {
	return t.Method >= 0 && t.Method < methods && t.Work > 0 && t.Work < math.MaxInt64/4 && t.Aim.IsSound() &&
		isTemperature(t.Hot) && isTemperature(t.Cold)
}

func (m *member) begin(t task) {
	if t.Method == tryRules && t.Aim == m.Task.Aim { // the keeper has yet to hear of the member's own
		t.Rules = t.Rules.with(m.Answer.Rules)
	}
	m.Answer, t.Rules = answer{Rules: t.Rules}, swarm{}
	m.Task, m.Began = t, m.env.Work
	if t.Method != tryRules && m.env.Team.Rank > 0 {
		m.whole = nil
	}
	m.takePiece()
}

// work goes on with the task until the Env has done the given work. The last piece gets all the time that is left.
func (m *member) work(until int64) {
	for m.env.Work < until && !m.env.Halted() {
		last, end := len(m.Answer.Placings)+1 >= len(m.Task.Outlines), m.Began+m.length
		switch {
		case m.Task.Method == tryRules:
			m.tryRule()
		case !last && (m.piece == nil || m.env.Work >= end):
			m.putPieceDown()
			m.Began = m.env.Work
			m.takePiece()
		case m.piece == nil, m.Task.Method == tabu && !m.window.Search(until):
			m.env.Work = max(m.env.Work, until)
		case m.Task.Method != tabu:
			stop := until
			if !last {
				stop = min(until, end)
			}
			m.piece.Anneal(timetable.Cooling{Until: stop, From: m.temperatureAt(m.env.Work), To: m.temperatureAt(stop)}, &m.Merits[m.Task.Method-anneal])
		}
	}
}

func (m *member) temperatureAt(work int64) float64 {
	left := max(0, 1-float64(work-m.Began)/float64(max(1, m.length)))
	return m.Task.Cold + float64((m.Task.Hot-m.Task.Cold)*left*left)
}

// takePiece lays out the task's next piece, unless there is none or its outline is damaged.
func (m *member) takePiece() {
	m.piece = nil
	if len(m.Answer.Placings) >= len(m.Task.Outlines) {
		return
	}
	data, size := m.Task.Outlines[len(m.Answer.Placings)], 0
	for _, outline := range m.Task.Outlines {
		size += len(outline)
	}
	outline, sound := m.shop.DecodeOutline(data)
	if !sound {
		return
	}
	piece, sound := m.shop.Piece(outline)
	if !sound {
		return
	}
	m.env.Spend(piece.Work(), 0)
	m.length, m.members = int64(float64(m.Task.Work)*float64(len(data))/float64(size)), outline.Members()
	m.piece = timetable.New(piece.Shop, m.env)
	m.piece.SetAim(m.Task.Aim)
	m.piece.ArrangeTightly(piece.Placings)
	m.before = m.piece.Cost()
	if m.Task.Method == tabu && len(m.members) > disjunctive.Largest {
		m.piece = nil
	} else if m.Task.Method == tabu {
		m.openWindow(piece.Shop, piece.Placings, m.Task.Aim.Limit)
		m.before = m.window.Shortest()
	}
}

func (m *member) putPieceDown() {
	var placings []byte
	var gain float64
	if m.piece != nil {
		if m.Task.Method == tabu {
			best := m.window.Best()
			m.piece.Schedule(best.Operations, best.Choices)
			gain = m.before - m.window.Shortest()
		} else {
			gain = m.before - m.piece.Cost()
		}
		if gain > 0 || m.Task.Method != quench {
			placings = m.shop.EncodePlacings(m.members, m.piece.Placings())
			m.env.Spend(20*len(m.members), 0)
		}
	}
	m.Answer.Placings, m.Answer.Gains, m.piece = append(m.Answer.Placings, placings), append(m.Answer.Gains, gain), nil
}

// finish ends the task, and returns its outcome.
func (m *member) finish() answer {
	if len(m.Answer.Placings) < len(m.Task.Outlines) {
		m.putPieceDown()
	}
	m.Answer.Turn = m.Task.Turn
	return m.Answer
}

// flush writes the search of the piece in hand into the desk.
func (m *member) flush() {
	m.Position, m.Tabu = nil, disjunctive.State{}
	switch {
	case m.piece == nil:
	case m.Task.Method == tabu:
		m.Tabu = m.window.State()
	default:
		m.Position = m.shop.EncodePlacings(m.members, m.piece.Placings())
	}
}

// resume undoes flush.
func (m *member) resume() {
	switch m.takePiece(); {
	case m.piece == nil:
	case m.Task.Method == tabu:
		m.window.Resume(m.Tabu)
	default:
		if placings, sound := m.shop.DecodePlacings(m.members, m.Position); sound {
			m.piece.Restore(placings)
		}
	}
}
