package format

import (
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

const (
	flowShop = "P1 M1:5 M2:6; P2 M1:7 M2:8; P3 M1:9 M2:4"
	caption  = "number of jobs, number of machines, initial seed, upper bound and lower bound :\r\n"
)

var flowShopLayouts = map[string]string{
	"captioned":     caption + "  3  2  12345  30  25\r\nprocessing times :\r\n 5 7 9\r\n 6 8 4\r\n",
	"long header":   "3 2 12345 30 25\n5 7 9\n6 8 4",
	"wrapped":       "3 2 12345 30 25\n5 7\n9\n6 8\n4",
	"machine rows":  "3 2\n5 7 9\n6 8 4\n",
	"job rows":      "3\n2\n5\t6\t\n7\t8\t\n9\t4\t\n",
	"pairs":         "3 2\n0 5 1 6\n0 7 1 8\n0 9 1 4\n",
	"pairs from 1":  "3 2\n1 5 2 6\n1 7 2 8\n1 9 2 4\n",
	"in prose":      "This file has 1 instance.\n\n ++++\n instance one\n ++++\n A 3x2 instance (example 1)\n 3 2\n 0 5 1 6\n 0 7 1 8\n 0 9 1 4\n ++ END ++\n",
	"Persian, mark": "\uFEFF۳ ۲\n۵ ۷ ۹\n۶ ۸ ۴\n",
}

func TestFlowShopLayoutsGiveOneInstance(t *testing.T) {
	for name, source := range flowShopLayouts {
		t.Run(name, func(t *testing.T) {
			in := load(t, save(t, "file.txt", source), Options{})
			if sketch(in) != flowShop || in.Model != shop.PaperModel || len(in.Cells()) != 1 {
				t.Errorf("got the %s model with %s", in.Model, sketch(in))
			}
		})
	}
}

func TestTwiceAsManyJobsAsMachinesAreNoPairs(t *testing.T) {
	wantSketch(t, save(t, "f", "4 2\n0 5 1 6\n1 7 1 8\n"), Options{}, "P1 M2:1; P2 M1:5 M2:7; P3 M1:1 M2:1; P4 M1:6 M2:8")
}

func TestDueDateLayouts(t *testing.T) {
	const want = "P1 M1:5 M2:6 due 11; P2 M1:7 M2:8 due 20"
	wantSketch(t, save(t, "f", "2\n2\n999\n0\n11\n5 6\n1\n20\n7 8\n"), Options{}, want)
	in := load(t, save(t, "f", "2 2\n0 5 1 6\n0 7 1 8\nReldue\n-1\t11\t-1\t4\n-1\t20\t-1\t9\n"), Options{})
	if part := in.Parts[1]; sketch(in) != want || part.TardinessCost != 9*shop.Unit || part.EarlinessCost != 0 {
		t.Errorf("got %s", EncodeInstance(in))
	}
}

func TestJobShopsHaveTheShopModel(t *testing.T) {
	for _, source := range []string{"# 2 jobs\n2 2\n1 5 0 6 # first\n0 7 1 8\n", "2 2 1 2 3 4\nTimes\n5 6\n7 8\nMachines\n2 1\n1 2\n"} {
		path := save(t, "f", source)
		if in := load(t, path, Options{}); sketch(in) != "P1 M2:5 M1:6; P2 M1:7 M2:8" || in.Model != shop.ShopModel {
			t.Errorf("got the %s model with %s", in.Model, sketch(in))
		}
		wantRefusal(t, path, Options{Model: shop.PaperModel}, `part "P1"`, "--model shop")
	}
}

func TestSquareMatrixNeedsTheLayout(t *testing.T) {
	path := save(t, "f", "2 2\n1 2\n3 4\n")
	wantRefusal(t, path, Options{}, "--layout machine-rows", "--layout job-rows")
	wantSketch(t, path, Options{Layout: "machine-rows"}, "P1 M1:1 M2:3; P2 M1:2 M2:4")
	wantSketch(t, path, Options{Layout: "job-rows"}, "P1 M1:1 M2:2; P2 M1:3 M2:4")
	wantSketch(t, save(t, "f", "2 2 9 9 9\n1 2\n3 4\n"), Options{}, "P1 M1:1 M2:3; P2 M1:2 M2:4")
}

func TestInstancesCountFromOne(t *testing.T) {
	path := save(t, "f", caption+"1 1 0 0 0\nprocessing times :\n42\n"+flowShopLayouts["captioned"])
	wantSketch(t, path, Options{Instance: 1}, "P1 M1:42")
	wantSketch(t, path, Options{Instance: 2}, flowShop)
	wantWarning(t, path, Options{}, "holds 2 instances")
	wantRefusal(t, path, Options{Instance: 3}, "from 1 to 2")
}

func TestDamagedBenchmarksNameTheLine(t *testing.T) {
	for source, want := range map[string]string{
		"3 2\n5 7 9\n":                     "ends sooner",
		"3 2\n5 7 9\n6 8\n":                "line 3: 2 numbers",
		"3 2\n5 7 9\n6 8x 4\n":             `line 3, number 2: "8x"`,
		"2 2\n0 5 1 6\n0 7 2 8\n":          "line 3: machine 2",
		"1 2\n0 5 1 6\nReldue\n-1 5\n":     "line 4: after Reldue",
		"3 2\n5 7 9\n6 8 4\n1 2 3 4 5 6 7": "line 4: expected the numbers of jobs",
		"999999999999 999999999999\n1\n":   "exceed the limit",
	} {
		wantRefusal(t, save(t, "f", source), Options{}, want)
	}
}
