package population

import (
	"bytes"
	"testing"

	"github.com/cellswarm/cellswarm/internal/archipelago"
)

func TestAPaperModelTeamGoesOnAsIfNeverStopped(t *testing.T) {
	p, s := kinds()["long"], settings(archipelago.GAPSO, 2)
	s.Population, s.TeamSize, s.MigrationInterval = 0, 2, 2
	run := func(restoring bool) (state []byte, news int) {
		islands := []*Island{must(New(place(p, s, 0))), must(New(place(p, s, 1)))}
		for iteration := 1; iteration <= 5; iteration++ {
			for i := range islands {
				iterate(t, islands[i], 1)
				if restoring {
					islands[i] = must(Restore(place(p, s, i), must(islands[i].Save())))
				}
				if iteration%s.MigrationInterval != 0 {
					continue
				}
				for _, batch := range must(islands[i].Emigrate()) {
					if batch.To == archipelago.Team {
						news += len(batch.Data)
					}
					immigrate(t, islands[1-i], batch)
				}
			}
		}
		return must(islands[0].Save()), news
	}
	steady, news := run(false)
	if restored, _ := run(true); news == 0 || !bytes.Equal(steady, restored) {
		t.Errorf("%d bytes of news were sent, and the states are equal: %t", news, bytes.Equal(steady, restored))
	}
}
