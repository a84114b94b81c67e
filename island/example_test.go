package island_test

import (
	"context"
	"fmt"
	"log"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/island"
	"github.com/cellswarm/cellswarm/shop"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Two islands search and exchange migrants. One is then saved, and restored as another process would.
func Example() {
	in := &shop.Instance{Machines: []shop.Machine{{ID: "saw"}, {ID: "mill"}}}
	for i, times := range [][2]shop.Number{{3, 6}, {5, 2}, {1, 2}, {6, 6}, {7, 5}} {
		in.Parts = append(in.Parts, shop.Part{ID: fmt.Sprint("P", i+1), Route: []shop.Step{
			{Machine: "saw", Time: times[0] * shop.Unit}, {Machine: "mill", Time: times[1] * shop.Unit},
		}})
	}
	settings := config.Default()
	settings.Islands = 2
	islands := []*island.Island{must(island.New(in, settings, 0)), must(island.New(in, settings, 1))}

	for range 20 {
		for _, is := range islands {
			if err := is.Iterate(context.Background()); err != nil {
				log.Fatal(err)
			}
			for _, batch := range must(is.Emigrate()) {
				if err := islands[batch.To].Immigrate(batch); err != nil {
					log.Fatal(err)
				}
			}
		}
	}

	restored := must(island.Restore(in, settings, 0, must(islands[0].Save())))
	fmt.Println("makespan", must(restored.Front())[0].Makespan)
	// Output: makespan 24
}
