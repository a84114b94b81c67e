package problem

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

func TestQuickPaperScoreEqualsThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	verdicts := map[bool]int{}
	for seed := range uint64(2000) {
		parts, cells := 1+random.IntN(8), 1+random.IntN(3)
		p, err := New(generate.Paper(parts, cells+random.IntN(5), cells, seed))
		if err != nil {
			t.Fatal(err)
		}
		var genes []byte
		for _, token := range random.Perm(parts + cells) {
			genes = AppendToken(genes, token)
		}
		switch at := random.IntN(len(genes)); random.IntN(6) {
		case 0:
			genes[at] = byte(random.IntN(parts + cells + 1))
		case 1:
			genes = slices.Delete(genes, at, min(len(genes), at+1+random.IntN(2)))
		}

		var want pareto.Point
		plan, err := p.Plan(pareto.Solution{Genes: genes})
		if err == nil {
			want, err = p.score(plan)
		}
		got, ok := p.paperPoint(genes)
		if verdicts[ok]++; ok != (err == nil) || ok && got != want {
			t.Fatalf("genes %v: %v, %v; want %v, %v", genes, got, ok, want, err)
		}
	}
	if min(verdicts[true], verdicts[false]) < 200 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
