package points

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

var spellings = map[string]string{
	"spaces":          "1.5 20 3\n  4   5e0 0.25",
	"comments":        "# run 1\n1.5 20 3 # best\n\n#\n4 5 0.25\n",
	"tabs":            "1.5\t20\t3\r\n4\t5\t0.25\r\n",
	"commas":          "1.5, 20, 3,\n,,,\n4, 5, 0.25,\n",
	"quotes":          `"1,5","20","3"` + "\n" + `"4","5","0,25"`,
	"semicolons":      "sep=;\n1,5;20;3\n4;5;0,25\n",
	"decimal commas":  "1,5 20 3\n4 5 0,25\n",
	"title":           "Front of 3 March\n\nf1,f2,f3\n1.5,20,3\n4,5,0.25\n",
	"row numbers":     ",f1,f2,f3\n0,1.5,20,3\n1,4,5,0.25\n",
	"named columns":   "plan,Tardiness,makespan,earliness cost,recommended\n1,3,1.5,20,yes\n2,0.25,4,5,\n",
	"names in titles": "Makespan, earliness, tardiness\nf1 f2 f3\n1.5 20 3\n4 5 0.25\n",
	"Persian digits":  "۱٫۵ ۲۰ ۳\n۴ ۵ ۰٫۲۵\n",
}

func TestSpellingsOfOneFrontAreReadAlike(t *testing.T) {
	want := []pareto.Vector{{1.5, 20, 3}, {4, 5, 0.25}}
	for name, text := range spellings {
		if got, objectives, err := Parse(text); err != nil || objectives != 3 || !slices.Equal(got, want) {
			t.Errorf("%s: got %v in %d objectives, %v", name, got, objectives, err)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"":                     "no points found",
		"f1 f2\n":              "no points found",
		"7\n8\n":               `line 1: "7" is not a point`,
		"1 2x 3\n4 5 6\n":      `line 1: "1 2x 3" is not a point`,
		"1 2 3 4\n":            "line 1 has 4 objectives",
		"1,,3\n4,5,6\n":        "line 1, column 2",
		"1 2 3\n\n4 5\n":       "line 3 has 2 values",
		"1 2\n4 5 6\n":         "line 2 has 3 values",
		"1,2\n#N/A,5\n":        `line 2, column 1: "#N/A"`,
		"1 2\nNaN 5\n":         `line 2, column 1: "NaN"`,
		"1 2\n3 1e999\n":       `line 2, column 2: "1e999"`,
		"1,234 5\n2,345 4\n":   `line 1: "1,234" may have decimals or grouped thousands`,
		"1.234;5,5\n2.345;4\n": `line 1: "1.234" may have decimals or grouped thousands`,

		strings.Repeat("1 2\n", mostPoints+1): "more than 100000 points",
	} {
		if _, _, err := Parse(text); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range spellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		front, objectives, err := Parse(text)
		if err != nil {
			return
		}
		if len(front) == 0 || objectives < 2 || objectives > 3 {
			t.Fatalf("%d points in %d objectives", len(front), objectives)
		}
		for _, p := range front {
			if sum := p[0] * p[1] * p[2]; math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("point %v", p)
			}
		}
	})
}
