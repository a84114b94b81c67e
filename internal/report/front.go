package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// frontView is all that changes during a run.
type frontView struct {
	Plans []planView `json:"plans"`
	Run   runView    `json:"run"`
}

type planView struct {
	// Key is the three exact objectives, which tell a plan from every other on a front.
	Key     string       `json:"key"`
	Values  [3]float64   `json:"values"`
	Late    int          `json:"late"` // parts
	Packed  []byte       `json:"packed,omitempty"`
	Changes *changesView `json:"changes,omitempty"`
}

type runView struct {
	ID          string       `json:"id"`
	Settings    [][2]string  `json:"settings"`
	Iterations  int          `json:"iterations"`
	Evaluations int64        `json:"evaluations"`
	Seconds     float64      `json:"seconds"`
	StoppedBy   string       `json:"stoppedBy"`
	Repeatable  bool         `json:"repeatable"`
	Progress    [][5]float64 `json:"progress"` // seconds, hypervolume and the best of each objective
	Islands     []islandView `json:"islands"`
	Links       [][5]int     `json:"links"`   // from, to, sent, accepted, fruitful
	Periods     [][4]int     `json:"periods"` // an iteration, and the migrants sent, accepted and fruitful until then
}

type islandView struct {
	Number           int    `json:"number"`
	Algorithm        string `json:"algorithm"`
	Worker           string `json:"worker"`
	Iterations       int    `json:"iterations"`
	Evaluations      int64  `json:"evaluations"`
	MigrantsSent     int    `json:"sent"`
	MigrantsAccepted int    `json:"accepted"`
	Plans            int    `json:"plans"`
}

func keyOf(plan shop.Plan) string {
	return strings.Join([]string{plan.Makespan.String(), plan.Earliness.String(), plan.Tardiness.String()}, "/")
}

// viewFront gives only the objectives of the plans. No list is nil, since the page takes none for null.
func viewFront(r *result.Result) *frontView {
	run := &r.Run
	v := &frontView{Plans: []planView{}, Run: runView{
		ID: run.ID, Settings: viewSettings(run), Iterations: run.Iterations, Evaluations: run.Evaluations,
		Seconds: run.Seconds, StoppedBy: run.StoppedBy, Repeatable: run.Repeatable,
		Progress: [][5]float64{}, Islands: []islandView{}, Links: [][5]int{}, Periods: sumPeriods(run.Links),
	}}
	plans := shortlist.Plans(r)
	for i, values := range export.Points(plans) {
		v.Plans = append(v.Plans, planView{Key: keyOf(plans[i]), Values: values})
	}
	for _, s := range run.Progress {
		v.Run.Progress = append(v.Run.Progress, [5]float64{s.Seconds, s.Hypervolume, s.Best[0], s.Best[1], s.Best[2]})
	}
	for _, island := range run.Islands {
		v.Run.Islands = append(v.Run.Islands, islandView(island))
	}
	for _, link := range run.Links {
		v.Run.Links = append(v.Run.Links, [5]int{link.From, link.To, link.Sent, link.Accepted, link.Fruitful})
	}
	return v
}

func viewSettings(run *result.Run) [][2]string {
	s := &run.Settings
	topology, interval := s.Topology, strconv.Itoa(s.MigrationInterval)
	if len(s.Edges) > 0 {
		topology = "edge list"
	}
	if s.AdaptiveInterval {
		interval += ", adaptive"
	}
	return [][2]string{
		{"Algorithm", s.Algorithm}, {"Seed", strconv.FormatUint(s.Seed, 10)}, {"Topology", topology},
		{"Emigrants", s.Emigrants}, {"Replacement", s.Replacement}, {"Migrants", strconv.Itoa(s.Migrants)},
		{"Interval", interval}, {"Mode", cmp.Or(s.MigrationMode, "automatic")},
	}
}

// sumPeriods returns the running totals of the traffic over all links.
func sumPeriods(links []result.Link) [][4]int {
	byEnd := map[int][]result.Traffic{}
	for _, link := range links {
		for _, period := range link.Periods {
			byEnd[period.Until] = append(byEnd[period.Until], period.Traffic)
		}
	}
	totals := [][4]int{{}}
	for _, until := range slices.Sorted(maps.Keys(byEnd)) {
		total := totals[len(totals)-1]
		for _, traffic := range byEnd[until] {
			total = [4]int{until, total[1] + traffic.Sent, total[2] + traffic.Accepted, total[3] + traffic.Fruitful}
		}
		totals = append(totals, total)
	}
	return totals
}
