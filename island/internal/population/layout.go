package population

import (
	"slices"
	"sync"
	"weak"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// layouts are the shops that the islands of this process have in use. Those of one run share one.
var layouts struct {
	sync.Mutex
	shops []weak.Pointer[floor.Shop]
}

func layoutOf(p *problem.Problem) *floor.Shop {
	layouts.Lock()
	defer layouts.Unlock()
	layouts.shops = slices.DeleteFunc(layouts.shops, func(kept weak.Pointer[floor.Shop]) bool { return kept.Value() == nil })
	for _, kept := range layouts.shops {
		if shop := kept.Value(); shop != nil && shop.Problem == p {
			return shop
		}
	}
	shop := floor.New(p)
	layouts.shops = append(layouts.shops, weak.Make(shop))
	return shop
}
