package main

import (
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellswarm/cellswarm/internal/tune"
)

func TestTheRacesBarMovesDuringATrial(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		c := &console{out: &screen, columns: func() int { return 80 }}
		c.log = slog.New(plainHandler{out: c})
		display := showRace(c, 100*time.Second)
		time.Sleep(20100 * time.Millisecond)
		display.update(tune.Progress{Round: 1, Done: 1, Trials: 9, Contenders: 9, Spent: 20100 * time.Millisecond, Shortfall: "Give more."})
		time.Sleep(31 * time.Second)
		display.stop()
		for _, want := range []string{"[----------]   0% 0s", "[#---------]  15% 15s", "Give more.", "[#####-----]  51% 51s  round 1, trial 1 of 9  9 candidates left"} {
			if !strings.Contains(screen.String(), want) {
				t.Errorf("the screen never showed %q", want)
			}
		}
	})
}
