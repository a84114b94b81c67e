package worker

import (
	"slices"
	"sync"
	"time"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// An island searches workRatio times as long as its last report took to make before it makes the next.
	// Where that is more than all its time so far, or than freshGap, freshRatio is enough.
	workRatio   = 250
	freshRatio  = 25
	shortestGap = 100 * time.Millisecond
	usualGap    = time.Second
	freshGap    = 3 * time.Second
	longestGap  = time.Minute
	// Checkpoints come at gaps that double up to this one, at the soonest. The broker syncs several writes for each.
	checkpointGap = 10 * time.Second
	// remoteCost is about what broker and coordinator spend on a report.
	remoteCost = 2 * time.Millisecond

	// Each second of search pays for so many bytes of reports, and of checkpoints. The last of each go beyond that.
	reportRate, checkpointRate = 50_000, 30_000
	// firstCredit is what the reports of a run may take at once.
	firstCredit = 256 << 10
	// packing is about how much smaller plans are on the broker.
	packing = 3
)

// pace spaces an island's reports by the clock and by the computing that they take, and its checkpoints by their bytes.
// Time spent waiting for the network plays no part: an island has one delivery under way at most, and searches meanwhile.
type pace struct {
	began, last time.Time
	cost        time.Duration // of the last report
	worked      time.Duration // since then
	delivered   time.Time     // the last report that was sent

	saved   time.Time     // the last checkpoint
	bytes   int           // that it took
	unsaved time.Duration // the work since then
}

// newPace makes the first report due at once, unless the island has reported before.
func newPace(reported bool) pace {
	p := pace{began: time.Now()}
	p.saved, p.delivered = p.began, p.began
	if reported {
		p.last, p.cost = p.began, remoteCost
	}
	return p
}

func (p *pace) reportDue(now time.Time) bool {
	gap, age := now.Sub(p.last), p.last.Sub(p.began)
	affordable := p.worked >= workRatio*p.cost || gap >= min(age, freshGap) && p.worked >= freshRatio*p.cost
	return gap >= longestGap || affordable && gap >= min(usualGap, max(shortestGap, age/2))
}

// checkpointDue takes the bytes of the island's plans. On a slow link, checkpoints are five times as rare.
func (p *pace) checkpointDue(now time.Time, planBytes int, slowLink bool) bool {
	rarity := 1
	if slowLink {
		rarity = 5
	}
	gap, paid := now.Sub(p.saved), p.unsaved.Seconds()*checkpointRate >= float64(rarity*max(p.bytes, planBytes/packing))
	return gap >= time.Duration(rarity)*longestGap || paid && gap >= min(checkpointGap, p.saved.Sub(p.began))
}

// quietDue reports whether an island without news should say that it has none.
func (p *pace) quietDue(now time.Time) bool {
	return now.Sub(p.delivered) >= min(freshGap, p.delivered.Sub(p.began)/2)
}

// An allowance is what the islands of one run on this worker may report. They share it, since one may find for all.
type allowance struct {
	mutex sync.Mutex
	debt  int // in bytes, beyond firstCredit
	// Plans at these points are on the broker: some of the coordinator's front, and the latest that this worker has reported.
	merged, own []pareto.Point
}

func (a *allowance) earn(searched time.Duration) { a.spend(-int(searched.Seconds() * reportRate)) }

// spend returns the bytes that are left, which may be fewer than none.
func (a *allowance) spend(bytes int) int {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.debt = max(0, a.debt+bytes)
	return firstCredit - a.debt
}

func (a *allowance) noteMerged(points []pareto.Point) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.merged = points
}

func (a *allowance) noteReported(plans []pareto.Solution) {
	const most = 128
	a.mutex.Lock()
	defer a.mutex.Unlock()
	own := slices.Concat(a.own, pareto.Points(plans))
	a.own = own[max(0, len(own)-most):]
}

// wanted returns the plans that the coordinator would keep, as far as this worker knows.
func (a *allowance) wanted(plans []pareto.Solution) []pareto.Solution {
	a.mutex.Lock()
	known := slices.Concat(a.merged, a.own)
	a.mutex.Unlock()
	return slices.DeleteFunc(slices.Clone(plans), func(s pareto.Solution) bool {
		return slices.ContainsFunc(known, func(p pareto.Point) bool { return p.Covers(s.Point) })
	})
}
