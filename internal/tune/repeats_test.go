package tune

import (
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

func TestALargeShopRacesOnlyTheSettingsOfItsPieces(t *testing.T) {
	base := config.Default()
	base.Islands, base.Population = 16, 9
	o := Options{Instances: []*shop.Instance{generate.Factory(2000, 40, 8, 1)}, Candidates: DefaultSpace(base, 16), Cores: 16, Effort: 1600}
	warnings := strings.Join(must(o.Prepare()), "\n")
	want := []string{"default", "no migration", "islands=1", "islands=32", "team-size=8", "team-size=1", "migration-interval=3", "migration-interval=20"}
	if got := names(o.Candidates); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, want := range []string{"--population does not apply", `"migrants=72", which would run as "default" does: a shop of this size is solved in pieces`} {
		if !strings.Contains(warnings, want) {
			t.Errorf("want %q in\n%s", want, warnings)
		}
	}
}

func TestACandidateStaysIfItDiffersOnOneInstance(t *testing.T) {
	o := Options{
		Instances:  []*shop.Instance{generate.Paper(20, 4, 1, 1), generate.Paper(20, 4, 2, 1)},
		Candidates: must(ParseSpace("without: [cell-moves]", config.Default())), Effort: 480,
	}
	if warnings := must(o.Prepare()); len(o.Candidates) != 3 || warnings != nil {
		t.Errorf("%q race, with the warnings %q", names(o.Candidates), warnings)
	}
}
