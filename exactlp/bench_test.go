package exactlp

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/rational"
)

// maximin asks for the lottery over random outcomes that is best for the worst-off agent.
func maximin(r *rand.Rand, agents, outcomes, largest int) *Problem {
	p := &Problem{Maximize: true}
	var floor []Entry
	for range agents {
		floor = append(floor, Entry{p.AddRow(NonNegative()), minusOne})
	}
	total := p.AddRow(Exactly(one))
	p.AddColumn(one, Bounds{}, floor...)
	for range outcomes {
		entries := []Entry{{total, one}}
		for i := range agents {
			entries = append(entries, Entry{i, rational.Int(r.IntN(largest + 1))})
		}
		p.AddColumn(nil, NonNegative(), entries...)
	}
	return p
}

// market asks for the proportional fractional allocation of most welfare. Each value is a
// common part, up to shared, plus the agent's own, up to 1000 − shared; later agents count for more.
func market(r *rand.Rand, agents, items, shared int) *Problem {
	p := &Problem{Maximize: true, Rows: make([]Bounds, agents)}
	totals := make([]int64, agents)
	for range items {
		item, common := p.AddRow(Exactly(one)), r.IntN(shared+1)
		for i := range agents {
			value := rational.Int((common + r.IntN(1001-shared)) * (agents + i))
			totals[i] += value.Num().Int64()
			p.AddColumn(value, AtLeast(zero), Entry{i, value}, Entry{item, one})
		}
	}
	for i, total := range totals {
		p.Rows[i] = AtLeast(big.NewRat(total, int64(agents)))
	}
	return p
}

func benchmark(b *testing.B, name string, problems int, draw func(*rand.Rand) *Problem) {
	b.Run(name, func(b *testing.B) {
		r, list := rand.New(rand.NewPCG(5, 6)), make([]*Problem, problems)
		for k := range list {
			list[k] = draw(r)
		}
		b.ReportAllocs()
		for k := 0; b.Loop(); k++ {
			if _, err := Solve(b.Context(), list[k%problems], Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkMaximin(b *testing.B) {
	for _, c := range []struct{ agents, outcomes, largest, problems int }{
		{3, 10, 20, 64}, {6, 30, 20, 64}, {10, 40, 20, 64}, {15, 40, 1, 64}, {30, 60, 1, 64}, {30, 60, 20, 64}, {4, 4000, 100, 4}, {200, 2000, 10000, 1},
	} {
		benchmark(b, fmt.Sprintf("%dx%d-to-%d", c.agents, c.outcomes, c.largest), c.problems, func(r *rand.Rand) *Problem {
			return maximin(r, c.agents, c.outcomes, c.largest)
		})
	}
}

func BenchmarkMarket(b *testing.B) {
	for _, c := range []struct{ agents, items, shared int }{{4, 10, 900}, {20, 200, 900}, {100, 1000, 0}, {100, 1000, 900}, {100, 10000, 900}} {
		benchmark(b, fmt.Sprintf("%dx%d-shared-%d", c.agents, c.items, c.shared), 1, func(r *rand.Rand) *Problem {
			return market(r, c.agents, c.items, c.shared)
		})
	}
}

// BenchmarkAddedColumns is one round of column generation: five new columns and a warm start.
func BenchmarkAddedColumns(b *testing.B) {
	p := maximin(rand.New(rand.NewPCG(7, 8)), 100, 400, 1)
	before := *p
	before.Columns = p.Columns[:len(p.Columns)-5]
	last, err := Solve(b.Context(), &before, Options{})
	for err == nil && b.Loop() {
		_, err = Solve(b.Context(), p, Options{Start: last.Basis})
	}
	if err != nil {
		b.Fatal(err)
	}
}
