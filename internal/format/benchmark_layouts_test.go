package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/format/benchmark"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

var flexibleLayouts = map[string]string{
	"three counts.txt": "2 3 1.66666666667\n2 2 1 8 3 9 1 2 6\n1 2 2 3 1 7\n",
	"two counts.txt":   "2\t3\n 2  2 1 8 3 9  1 2 6 \n 1  2 2 3 1 7\n\n",
	"from 0.txt":       "2 3\r\n2 2 0 8 2 9 1 1 6\r\n1 2 1 3 0 7\r\n",
	"wrapped.fjs":      "2 3\n2\n2 1 8 3 9\n1 2 6\n1\n2 2 3 1 7\n",
	"time 0.fjs":       "2 3 2\n3 2 1 8 3 9 1 1 0 1 2 6\n1 3 2 3 1 7 2 5\n",
}

func TestFlexibleLayoutsGiveOneInstance(t *testing.T) {
	for name, source := range flexibleLayouts {
		in, warnings, err := ReadInstance(save(t, name, source), Options{})
		if err != nil || len(warnings) > 0 {
			t.Fatalf("%s: %v, %q", name, err, warnings)
		}
		got := fmt.Sprint(in.Model, " ", sketch(in), in.Parts[0].Alternatives, in.Parts[1].Alternatives)
		if want := "shop P1 M1:8 M2:6; P2 M2:3[[{M3 9}]] [[{M1 7}]]"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

const justInTimeShop = "2 2\n0 20 44 0.96 0.46 \t\t1 13 75 0.70 0.14\n1 5 9 1 2 \t\t0 6 30 0 3\n"

func TestEachJustInTimeOperationIsAPartAfterTheOneBefore(t *testing.T) {
	in := load(t, save(t, "f", justInTimeShop), Options{})
	second := in.Parts[1]
	got := fmt.Sprint(sketch(in), second.After, in.Parts[2].After, second.EarlinessCost, second.TardinessCost)
	if want := "P1-1 M1:20 due 44; P1-2 M2:13 due 75; P2-1 M2:5 due 9; P2-2 M1:6 due 30[P1-1] [] 0.7 0.14"; got != want {
		t.Errorf("got %s", got)
	}
}

var unevenShops = []string{"3 5\n0 5 4 6 -1 -1\n1 7 -1 -1\n2 8 3 9 4 1 -1 -1\n", "3 5\n0 5 4 6\n1 7\n2 8 3 9 4 1\n"}

func TestRoutesOfUnevenLength(t *testing.T) {
	for _, source := range unevenShops {
		if in := load(t, save(t, "f", source), Options{}); sketch(in) != "P1 M1:5 M5:6; P2 M2:7; P3 M3:8 M4:9 M5:1" || in.Model != shop.ShopModel {
			t.Errorf("got the %s model with %s", in.Model, sketch(in))
		}
	}
	if in := load(t, save(t, "f", "6000 1000\n"+strings.Repeat("7 5 -1 -1\n", 6000)), Options{}); len(in.Parts) != 6000 {
		t.Errorf("got %d parts", len(in.Parts))
	}
}

func TestARowOfDueDatesAndTwoTablesNeedNoCaptions(t *testing.T) {
	wantSketch(t, save(t, "f", "3\n2\n11 12 13\n5 6\n7 8\n9 4\n"), Options{}, "P1 M1:5 M2:6 due 11; P2 M1:7 M2:8 due 12; P3 M1:9 M2:4 due 13")
	const times, machines = "5 6\n7 8\n9 4\n", "2 1\n1 2\n2 1\n"
	for _, tables := range []string{times + machines, machines + times, times + "1 0\n0 1\n1 0\n"} {
		wantSketch(t, save(t, "f", "3 2\n"+tables), Options{}, "P1 M2:5 M1:6; P2 M1:7 M2:8; P3 M2:9 M1:4")
	}
}

// Each file draws a refusal or a warning, whose advice must then give the right instance and no further word.
func TestAdviceOnBenchmarksLeadsToTheRightInstance(t *testing.T) {
	for _, c := range []struct {
		source, advice string
		options        Options
		want           string
	}{
		{"2 3\n5 7 9\n6 8 4\n", "--counts machines-first", Options{Counts: "machines-first"}, flowShop},
		{"2 3\n0 5 1 6\n0 7 1 8\n0 9 1 4\n", "--counts machines-first", Options{Counts: "machines-first"}, flowShop},
		{"5 7 9\n6 8 4\n", "--counts none with --layout machine-rows", Options{Counts: "none", Layout: "machine-rows"}, flowShop},
		{"5 6\n7 8\n9 4\n", "or --layout job-rows", Options{Counts: "none", Layout: "job-rows"}, flowShop},
		{"1 3 4\n5 6 7\n", "--counts none", Options{Counts: "none", Layout: "job-rows"}, "P1 M1:1 M2:3 M3:4; P2 M1:5 M2:6 M3:7"},
		{"1 2 3 4 5 6 7\n", "--counts none", Options{Counts: "none", Layout: "job-rows"}, "P1 M1:1 M2:2 M3:3 M4:4 M5:5 M6:6 M7:7"},
		{"2 2\n11 12\n5 6\n7 8\n", "--layout due-row", Options{Layout: "due-row"}, "P1 M1:5 M2:6 due 11; P2 M1:7 M2:8 due 12"},
		{"3 2\n1 5 0 6\n0 7 1 8\n0 9\n", "--layout pairs", Options{Layout: "pairs"}, "P1 M2:5 M1:6; P2 M1:7 M2:8; P3 M1:9"},
		{"1 2\n1 1 2 5\n", "--layout flexible", Options{Layout: "flexible"}, "P1 M2:5"},
	} {
		path := save(t, "f.txt", c.source)
		if _, warnings, err := ReadInstance(path, Options{}); !strings.Contains(fmt.Sprint(warnings, err), c.advice) {
			t.Errorf("%q: got %q, %v; want the advice %s", c.source, warnings, err, c.advice)
		}
		if in, warnings, err := ReadInstance(path, c.options); err != nil || len(warnings) > 0 || sketch(in) != c.want {
			t.Errorf("%q with %s: got %v, %q, %v", c.source, c.advice, in, warnings, err)
		}
	}
}

func TestANamedLayoutSettlesTheCounts(t *testing.T) {
	for _, source := range []string{"2 3\n5 7 9\n6 8 4\n", "5 7 9\n6 8 4\n"} {
		wantSketch(t, save(t, "f", source), Options{Layout: "machine-rows"}, flowShop)
	}
}

func TestInstancesArePickedByName(t *testing.T) {
	path := save(t, "f.txt", "instance car1\n1 1\n0 42\n instance reC05\n"+flowShopLayouts["pairs"])
	wantSketch(t, path, Options{InstanceName: "rec05"}, flowShop)
	wantRefusal(t, path, Options{InstanceName: "rec5"}, `did you mean "reC05"?`)
	wantRefusal(t, save(t, "f.json", withPart(`"due": 1`)), Options{InstanceName: "car1"}, "holds just one")
}

func TestDamagedJobShopsNameTheLine(t *testing.T) {
	for source, want := range map[string]string{
		"2 3 1\n2 2 1 8 3 9 1 2 6\n1 2 2 3 1\n":   "line 3: the job has 1 steps, but the file ends in step 1",
		"2 3 1\n1 1 2 6\n1 1 2 3 1 7\n":           "line 3: the job's 1 steps end 2 numbers before",
		"2 3 1\n2 2 1 8 3 9 1 2 6\n1 2 4 3 1 7\n": "line 3: machine 4 is not one of the 3",
		"2 3 1\n2 2 1 8 3 9 1 2 6\n":              "ends sooner",
		"2 5\n0 5 4 6 -1 -1\n1 7 2 8\n":           "line 3: the route does not end in -1 -1",
		justInTimeShop[:len(justInTimeShop)-3]:    "line 3: 9 numbers",
		"2 2\n1 2\n2 1\n2 1\n1 2\n":               "either table could be",
	} {
		wantRefusal(t, save(t, "f", source), Options{}, want)
	}
}

func FuzzReadBenchmark(f *testing.F) {
	for _, layouts := range []map[string]string{flowShopLayouts, flexibleLayouts} {
		for _, source := range layouts {
			f.Add(source, uint8(0))
		}
	}
	for k, source := range append(unevenShops, justInTimeShop, hybridShop, dagShop, workerShop, "3 2\n5 6\n7 8\n9 4\n2 1\n1 2\n2 1\n", "3 2\n1 2 3\n5 6\n7 8\n9 4\nReldue\n-1 5 -1 1\n") {
		f.Add(source, uint8(0))
		f.Add(source, uint8(11*k))
	}
	layouts, orders := append([]string{""}, benchmark.Layouts...), append([]string{""}, benchmark.CountOrders...)
	f.Fuzz(func(t *testing.T, source string, choice uint8) {
		k := int(choice)
		options := benchmark.Options{Layout: layouts[k%len(layouts)], Counts: orders[k/len(layouts)%len(orders)], FJS: k > 127}
		entries, err := benchmark.Read(source, options, new(value.Reader))
		if err != nil && !fault.IsInput(err) {
			t.Errorf("not an input error: %v", err)
		}
		for _, entry := range entries {
			if _, err := DecodeInstance(EncodeInstance(entry.Instance)); err != nil && entry.Instance.Validate() == nil {
				t.Errorf("a valid instance does not survive its encoding: %v", err)
			}
		}
	})
}
