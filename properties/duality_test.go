package properties_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func TestLPDuality(t *testing.T) {
	seen := map[exactlp.Status]int{}
	checks := 0
	rapid.Check(t, func(t *rapid.T) {
		seen[lpDuality(t)]++
		checks++
	})
	for _, status := range []exactlp.Status{exactlp.Optimal, exactlp.Infeasible, exactlp.Unbounded} {
		mustBeCommon(t, "programs are "+status.String(), seen[status], checks, 5)
	}
}

func FuzzLPDuality(f *testing.F) { properties.Fuzz(f, func(t *rapid.T) { lpDuality(t) }) }

// lpDuality solves max{c·x : Ax ≤ b, x ≥ 0} and, as a program of its own,
// max{−b·y : Aᵀy ≥ c, y ≥ 0}. It returns the status of the first.
func lpDuality(t *rapid.T) exactlp.Status {
	// Mixed instances are matrices full of ties, zeros and equal rows, which
	// make programs degenerate. The first row holds c and the first column b.
	table := properties.Instances(properties.Shape{
		Kind: fair.Mixed, Agents: properties.Between(2, 7), Items: properties.Between(2, 7),
	}).Draw(t, "table").Values
	originFeasible := rapid.IntRange(0, 3).Draw(t, "b ≥ 0") == 0
	c := table[0][1:]
	primal, dual := denseProgram{costs: c}, denseProgram{}
	for _, row := range table[1:] {
		b := row[0]
		if originFeasible {
			b = rational.Abs(b)
		}
		primal.require(row[1:], exactlp.AtMost(b))
		dual.costs = append(dual.costs, rational.Neg(b))
	}
	for j, cost := range c {
		var column []*big.Rat
		for _, row := range primal.rows {
			column = append(column, row[j])
		}
		dual.require(column, exactlp.AtLeast(cost))
	}

	x, y := primal.maximise(), dual.maximise()
	switch {
	case x.Status == exactlp.Optimal && y.Status == exactlp.Optimal:
		// Feasible points of equal value are both optimal, by weak duality.
		mustEqual(t, "c·x", rational.Dot(c, x.X), x.Objective)
		mustEqual(t, "b·y", rational.Neg(rational.Dot(dual.costs, y.X)), x.Objective)
		for i, row := range primal.rows {
			mustFall(t, "b ≥ Ax", primal.bounds[i].Upper, rational.Dot(row, x.X))
			mustFall(t, "y ≥ 0", y.X[i], new(big.Rat))
		}
		for j, column := range dual.rows {
			mustFall(t, "Aᵀy ≥ c", rational.Dot(column, y.X), c[j])
			mustFall(t, "x ≥ 0", x.X[j], new(big.Rat))
		}
	case x.Status == exactlp.Optimal || y.Status == exactlp.Optimal || x.Status == exactlp.Unbounded && y.Status == exactlp.Unbounded:
		t.Fatalf("the primal is %v and the dual is %v", x.Status, y.Status)
	}
	return x.Status
}

// mustBeCommon keeps a property from passing because its generated cases
// seldom reach the interesting branch. Too short a run proves nothing either way.
func mustBeCommon(t *testing.T, what string, count, cases, percent int) {
	t.Helper()
	t.Logf("%d of %d %s", count, cases, what)
	if cases >= 100 && 100*count < percent*cases {
		t.Errorf("only %d of %d %s, want %d%% or more", count, cases, what, percent)
	}
}
