package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

const (
	hybridShop = "3\n2\n2\t1\t\n5\t6\t\n7\t0\t\n9\t4\t\n"
	dagShop    = "# two branches that join\n5 4 2\n0 1\n1 3\n2 3\n3 4\n1 0 5\n2 0 6 1 7\n1 1 8\n1 0 9\n1 1 2\n"
	workerShop = "2 2 3 \n2 2 1 3 1 5 2 6 3 5 2 1 2 4 1 2 1 3 7 \n1 1 1 2 1 8 2 8 \n"
)

// ways lists every option of every step, with its resources.
func ways(in *shop.Instance) string {
	var text strings.Builder
	for _, part := range in.Parts {
		fmt.Fprint(&text, part.ID, part.After)
		for s := range part.Route {
			separator := " "
			for option, with := range part.Options(s) {
				fmt.Fprintf(&text, "%s%s:%s%s", separator, option.Machine, option.Time, strings.Join(with, ""))
				separator = "|"
			}
		}
		text.WriteString("; ")
	}
	return text.String()
}

func TestStagesGraphsAndWorkersAreKnownByTheirShape(t *testing.T) {
	for layout, c := range map[string]struct{ source, want string }{
		"hybrid-flow": {hybridShop, "P1[] S1M1:5|S1M2:5 S2M1:6; P2[] S1M1:7|S1M2:7; P3[] S1M1:9|S1M2:9 S2M1:4; "},
		"dag":         {dagShop, "O0[] M1:5 M1:6|M2:7; O2[] M2:8; O3[O0 O2] M1:9 M2:2; "},
		"workers":     {workerShop, "P1[] M1:5W1W3|M1:6W2|M2:4W2 M2:7W3; P2[] M1:8W1W2; "},
	} {
		for _, options := range []Options{{}, {Layout: layout}} {
			in, warnings, err := ReadInstance(save(t, "f.txt", c.source), options)
			if err != nil || len(warnings) > 0 {
				t.Fatalf("%s: %v, %q", layout, err, warnings)
			}
			if got := ways(in); got != c.want || in.Model != shop.ShopModel {
				t.Errorf("%s: got %s in the %s model, want %s", layout, got, in.Model, c.want)
			}
		}
	}
}

func TestDamagedStagesGraphsAndWorkersGetTheirTrueCause(t *testing.T) {
	for _, c := range []struct{ source, old, damaged, layout, want string }{
		{hybridShop, "2\t1\t", "8\t9\t", "", "a row too many: correct the counts or, if the first row counts the machines of each stage, give --layout hybrid-flow"},
		{hybridShop, "2\t1\t", "2\t0\t", "hybrid-flow", "line 3: stage 2 has 0 machines"},
		{hybridShop, "7\t0", "7", "hybrid-flow", "line 5: 1 times for 2 stages"},
		{hybridShop, "9\t4\t\n", "", "hybrid-flow", "3 jobs are announced, but 2 follow"},
		{dagShop, "3 4\n", "3 5\n", "", "line 6: the arc from 3 to 5 leaves the 5 operations"},
		{dagShop, "3 4\n", "3 0\n", "", "is part of a cycle"},
		{dagShop, "2 3\n", "", "", "4 arcs of two numbers each are announced, but 3 follow"},
		{dagShop, "1 1 2\n", "", "", "the file ends sooner"},
		{dagShop, "2 0 6 1 7", "2 0 6 1", "", "line 8: operation 1 should have a number of options"},
		{dagShop, "1 1 8", "1 2 8", "", "line 9: machine 2 is not one of the 2"},
		{workerShop, "1 8 2 8", "1 8 4 8", "", "line 3: worker 4 is not one of the 3"},
		{workerShop, "1 8 2 8", "1 8 2", "", "line 3: the job has 1 steps, but the file ends in step 1"},
		{workerShop, "2 2 1 3 1", "2 2 1 4 1", "", "line 2: machine 1 has 4 workers, of 3"},
		{workerShop, "2 2 3", "2 2", "workers", "expected the numbers of jobs, machines and workers"},
	} {
		wantRefusal(t, save(t, "f.txt", strings.Replace(c.source, c.old, c.damaged, 1)), Options{Layout: c.layout}, c.want)
	}
}

func TestOperatorsAreAddedToBenchmarksAlone(t *testing.T) {
	in := load(t, save(t, "f.txt", "2 2\n0 5 1 6\n0 7 1 8\n"), Options{Operators: 2})
	if got, want := ways(in), "P1[] M1:5O1O2 M2:6O1O2; P2[] M1:7O1O2 M2:8O1O2; "; got != want || in.Model != shop.ShopModel {
		t.Errorf("got %s in the %s model", got, in.Model)
	}
	wantRefusal(t, save(t, "f.txt", dagShop), Options{Operators: -1}, "give a number from 1 to")
	wantRefusal(t, save(t, "f.txt", workerShop), Options{Operators: 2}, "has workers of its own")
	wantRefusal(t, "testdata/format2-instance.json", Options{Operators: 2}, "--operators is for the benchmark files")
}
