package exactlp

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/rational"
)

func rats(values ...int) []*big.Rat {
	list := make([]*big.Rat, len(values))
	for k, v := range values {
		list[k] = rational.Int(v)
	}
	return list
}

// dense builds a problem in x ≥ 0 from its costs and its rows.
func dense(costs []*big.Rat, bounds []Bounds, rows ...[]*big.Rat) *Problem {
	p := &Problem{Rows: bounds}
	for j, cost := range costs {
		var entries []Entry
		for i, row := range rows {
			entries = append(entries, Entry{i, row[j]})
		}
		p.AddColumn(cost, NonNegative(), entries...)
	}
	return p
}

func TestVerifyRejects(t *testing.T) {
	two, three := rational.Int(2), rational.Int(3)
	// min x + 2y with x + y ≥ 2 and x ≤ 3 has the optimum 2; min −y is unbounded.
	bounded := dense(rats(1, 2), []Bounds{AtLeast(two), AtMost(three)}, rats(1, 1), rats(1, 0))
	unbounded := dense(rats(0, -1), bounded.Rows, rats(1, 1), rats(1, 0))
	maximised := *bounded
	maximised.Maximize = true
	for _, c := range []struct {
		p     *Problem
		s     Solution
		fault string
	}{
		{bounded, Solution{}, "claims nothing"},
		{bounded, Solution{Status: Optimal, X: rats(2, 0), Dual: rats(1, 0)}, "objective is not"},
		{bounded, Solution{Status: Optimal, Objective: three, X: rats(2, 0), Dual: rats(1, 0)}, "objective is not"},
		{bounded, Solution{Status: Optimal, Objective: three, X: rats(3, 0), Dual: rats(1, 0)}, "bound that Dual gives"},
		{bounded, Solution{Status: Optimal, Objective: two, X: rats(0, 1), Dual: rats(1, 0)}, "X breaks row 0"},
		{bounded, Solution{Status: Optimal, Objective: one, X: rats(3, -1), Dual: rats(1, 0)}, "bound of column 1"},
		{bounded, Solution{Status: Optimal, Objective: two, X: rats(2, 0), Dual: rats(2, 0)}, "column 0 a reduced cost"},
		{bounded, Solution{Status: Optimal, Objective: two, X: rats(2, 0), Dual: rats(0, 1)}, "wrong sign in row 1"},
		{bounded, Solution{Status: Optimal, Objective: two, X: rats(2), Dual: rats(1, 0)}, "X needs 2"},
		{bounded, Solution{Status: Optimal, Objective: two, X: rats(2, 0), Dual: []*big.Rat{one, nil}}, "Dual needs 2"},
		{&maximised, Solution{Status: Optimal, Objective: two, X: rats(2, 0), Dual: rats(1, 0)}, "wrong sign"},
		{bounded, Solution{Status: Infeasible, Farkas: rats(0, 0)}, "no contradiction"},
		{bounded, Solution{Status: Infeasible, Farkas: rats(1, 0)}, "wrong sign"},
		{bounded, Solution{Status: Infeasible}, "Farkas needs 2"},
		{bounded, Solution{Status: Unbounded, X: rats(2, 0), Ray: rats(0, 1)}, "does not improve"},
		{unbounded, Solution{Status: Unbounded, X: rats(2, 0), Ray: rats(0, 0)}, "does not improve"},
		{unbounded, Solution{Status: Unbounded, X: rats(0, 0), Ray: rats(0, 1)}, "X breaks row 0"},
		{unbounded, Solution{Status: Unbounded, X: rats(2, 0), Ray: rats(1, 1)}, "Ray breaks row 1"},
		{unbounded, Solution{Status: Unbounded, X: rats(2, 0), Ray: rats(-1, 1)}, "Ray breaks a bound"},
	} {
		if err := Verify(c.p, c.s); err == nil || !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%+v: got %v, want %q", c.s, err, c.fault)
		}
	}
}

// TestVerifySeesTheSlightestChange moves, by 2^−300, each number on which an optimum's proof must depend.
func TestVerifySeesTheSlightestChange(t *testing.T) {
	r, nudge := rand.New(rand.NewPCG(2, 2)), arith.PowerOfTwo(-300)
	for range 100 {
		p := shape{rows: 5, columns: 7, largest: 9, denominators: 5, density: 80, planted: true, boxed: true}.draw(r)
		s := solved(t, p, Options{})
		for j, column := range p.Columns {
			forged := s
			forged.X = slices.Clone(s.X)
			if forged.X[j] = rational.Add(s.X[j], nudge); column.Cost.Sign() != 0 && Verify(p, forged) == nil {
				t.Fatalf("accepted a change to column %d", j)
			}
		}
		if s.Objective = rational.Sub(s.Objective, nudge); Verify(p, s) == nil {
			t.Fatal("accepted a changed objective")
		}
	}
}

// TestAgainstEveryVertex checks boxed problems against a brute force that shares no code with the
// solvers or with Verify: it intersects every choice of n bounding planes.
func TestAgainstEveryVertex(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for trial := range 200 {
		p := shape{rows: 3, columns: 3, largest: 4, denominators: 2, density: 80, planted: trial%3 > 0, boxed: true}.draw(r)
		want := bestVertex(p)
		for _, pure := range []bool{false, true} {
			s := solved(t, p, Options{Pure: pure})
			if want == nil && s.Status != Infeasible || want != nil && (s.Status != Optimal || s.Objective.Cmp(want) != 0) {
				t.Fatalf("trial %d: got %v %v, want %v", trial, s.Status, s.Objective, want)
			}
		}
	}
}

func bestVertex(p *Problem) (best *big.Rat) {
	n := len(p.Columns)
	normals, costs := make([][]*big.Rat, p.variables()), make([]*big.Rat, n)
	for v := range normals {
		normals[v] = filled(n, zero)
	}
	for j, column := range p.Columns {
		normals[j][j], costs[j] = one, column.Cost
		for _, e := range column.Entries {
			normals[n+e.Row][j] = e.Value
		}
	}
	var choose func(from int, planes [][]*big.Rat)
	choose = func(from int, planes [][]*big.Rat) {
		for v := from; len(planes) < n && v < len(normals); v++ {
			for _, end := range []*big.Rat{p.bounds(v).Lower, p.bounds(v).Upper} {
				if end != nil {
					choose(v+1, append(planes, append(slices.Clone(normals[v]), end)))
				}
			}
		}
		if len(planes) < n || determinant(planes, -1) == nil {
			return
		}
		x := filled(n, zero)
		for j := range x {
			if above := determinant(planes, j); above != nil {
				x[j] = rational.Quo(above, determinant(planes, -1))
			}
		}
		for v, normal := range normals {
			if b, at := p.bounds(v), rational.Dot(normal, x); b.Lower != nil && at.Cmp(b.Lower) < 0 || b.Upper != nil && at.Cmp(b.Upper) > 0 {
				return
			}
		}
		if value := rational.Add(p.Offset, rational.Dot(costs, x)); best == nil || value.Cmp(best) == -p.sense() {
			best = value
		}
	}
	choose(0, nil)
	return best
}

// determinant is that of Cramer's rule, with the right sides in the given column, or nil for 0.
func determinant(planes [][]*big.Rat, replaced int) *big.Rat {
	n := len(planes)
	at := func(i, j int) *big.Rat {
		switch {
		case i < n && j == replaced:
			return planes[i][n]
		case i < n && j < n:
			return planes[i][j]
		case i == j:
			return one
		}
		return zero
	}
	sum := new(big.Rat)
	for j := range 3 {
		k, l := (j+1)%3, (j+2)%3
		sum.Add(sum, rational.Mul(at(0, j), rational.Sub(rational.Mul(at(1, k), at(2, l)), rational.Mul(at(1, l), at(2, k)))))
	}
	if sum.Sign() == 0 {
		return nil
	}
	return sum
}
