package allocate

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

var nashMatchingRule = Rule{
	name:       "nash-matching",
	summary:    "for no more items than agents: the proportional random matching of greatest Nash welfare, made Pareto optimal",
	guarantees: guarantees{fair.Goods: {"ex-ante PS", "ex-ante e^(-1-1/e)-fNSW", "TPS", "PO"}},
	size: func(n, m int) string {
		if m > n {
			return "no more items than agents"
		}
		return ""
	},
	run: fixed(nashMatching),
}

func nashMatching(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	if !slices.ContainsFunc(in.Values, valuesSomething) {
		return fair.FromOwners(lists.Identity(in.M()), in.N()).Support(), nil
	}
	x, err := nashMatchingParts(ctx, in)
	if err != nil {
		return nil, err
	}
	lottery, err := Round(ctx, in, x)
	if err != nil {
		return nil, err
	}
	return paretoImprove(ctx, in, opts, lottery)
}

// nashMatchingParts maximises Σ log v_i(x) over the proportional x that give nobody more
// than one item in all.
//
// Agents who value nothing do not count in the Nash welfare, so items spent on them
// would void the bound: the a others share the items instead, up to max(1, m/a) each.
//
// The optimum may be irrational. So log is replaced by a concave broken line, which makes
// the program linear and its solution exactly feasible, and the line is refined around
// each agent's value until its slope there is that of log to within 2^−logPrecision. The
// Nash welfare is then within about twice that of the optimum. The paper's bound has room
// for this: it holds with a factor of (2πn)^(1/2n) to spare.
func nashMatchingParts(ctx context.Context, in *fair.Instance) (fair.Fractional, error) {
	active := lists.Where(in.N(), func(i int) bool { return valuesSomething(in.Values[i]) })
	n, m := in.N(), in.M()
	one, nonNegative := rational.Int(1), exactlp.NonNegative()
	capacity := rational.Max(one, big.NewRat(int64(m), int64(len(active))))
	lp := &exactlp.Problem{Maximize: true}
	for range m {
		lp.AddRow(exactlp.Exactly(one))
	}
	logs := make([]brokenLog, len(active))
	for k, i := range active {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		count := lp.AddRow(exactlp.AtMost(capacity))
		logs[k].row = lp.AddRow(exactlp.Exactly(one))
		share := fair.PS(in.Values[i], n)
		for j, v := range in.Values[i] {
			lp.AddColumn(nil, nonNegative, exactlp.Entry{Row: j, Value: one}, exactlp.Entry{Row: count, Value: one},
				exactlp.Entry{Row: logs[k].row, Value: rational.Quo(v, share)})
		}
	}
	for k := range logs {
		for lo := 1; lo < n; lo *= 2 {
			logs[k].extend(lp, rational.Int(lo), rational.Int(2*lo))
		}
	}
	var solution exactlp.Solution
	for refined := true; refined; {
		var err error
		if solution, err = optimum(ctx, lp, solution.Basis); err != nil {
			return nil, err
		}
		refined = false
		for k := range logs {
			refined = logs[k].refine(lp, &solution) || refined
		}
	}
	x := lists.Filled(n, m, new(big.Rat))
	for k, i := range active {
		x[i] = solution.X[k*m : (k+1)*m]
	}
	return x, nil
}

const (
	logPrecision = 20 // bits
	logSplit     = 8  // the number of pieces that one is refined into
	slopeBits    = 48
)

// A brokenLog stands for log u in a linear program, where u ≥ 1 is an agent's value in
// units of her proportional share. Its row says that u is 1 plus the columns of its
// pieces. Their slopes fall, so an optimum fills them in order.
type brokenLog struct {
	row    int
	pieces []logPiece
}

// A logPiece is the column that holds the part of u between lo and hi.
type logPiece struct {
	column int
	lo, hi *big.Rat
}

// extend adds the piece from lo to hi.
func (l *brokenLog) extend(lp *exactlp.Problem, lo, hi *big.Rat) {
	piece := logPiece{lp.AddColumn(nil, exactlp.Bounds{}, exactlp.Entry{Row: l.row, Value: rational.Int(-1)}), lo, hi}
	piece.write(lp)
	l.pieces = append(l.pieces, piece)
}

// write sets the piece's width, and its slope: that of log at its middle, made short.
func (p logPiece) write(lp *exactlp.Problem) {
	scale := rational.Int(int64(1) << slopeBits)
	slope := rational.Floor(rational.Quo(rational.Add(scale, scale), rational.Add(p.lo, p.hi)))
	lp.Columns[p.column].Cost = new(big.Rat).SetFrac(slope, scale.Num())
	lp.Columns[p.column].Bounds = exactlp.Between(new(big.Rat), rational.Sub(p.hi, p.lo))
}

// refine splits the wide pieces that touch the solution's u, and reports whether there
// were any. It extends the solution's basis to the new columns.
func (l *brokenLog) refine(lp *exactlp.Problem, solution *exactlp.Solution) bool {
	parts := []*big.Rat{rational.Int(1)}
	for _, p := range l.pieces {
		parts = append(parts, solution.X[p.column])
	}
	u, count := rational.Sum(parts), len(l.pieces)
	for k, p := range l.pieces {
		if rational.Cmp(u, p.lo) < 0 || rational.Cmp(u, p.hi) > 0 {
			continue
		}
		ends := p.split(u)
		if ends == nil {
			continue
		}
		l.pieces[k].hi = ends[1]
		l.pieces[k].write(lp)
		basic := solution.Basis.Columns[p.column] == exactlp.Basic
		for s := range len(ends) - 1 {
			state := exactlp.AtLower
			if rational.Cmp(u, ends[s+1]) <= 0 && basic {
				state, basic = exactlp.Basic, false
			} else if rational.Cmp(u, ends[s+1]) >= 0 {
				state = exactlp.AtUpper
			}
			if s == 0 {
				solution.Basis.Columns[p.column] = state
				continue
			}
			l.extend(lp, ends[s], ends[s+1])
			solution.Basis.Columns = append(solution.Basis.Columns, state)
		}
	}
	return len(l.pieces) > count
}

// split returns the ends of the piece's parts, or nil if it is narrow enough. They are
// the simplest fractions near even steps, so that a simple optimum is met exactly. One
// narrow part holds u, which ends the refinement at once if u is the optimum already.
func (p logPiece) split(u *big.Rat) []*big.Rat {
	width := rational.Sub(p.hi, p.lo)
	if rational.Mul(width, rational.Int(1<<logPrecision)).Cmp(p.lo) <= 0 {
		return nil
	}
	at := func(sixteenths int) *big.Rat {
		return rational.Add(p.lo, rational.Mul(width, big.NewRat(int64(sixteenths), 16*logSplit)))
	}
	ends := []*big.Rat{p.lo}
	for s := 1; s < logSplit; s++ {
		ends = append(ends, rational.Simplest(at(16*s-7), at(16*s+7)))
	}
	for _, side := range []int64{-1, 1} {
		step := rational.Mul(p.lo, big.NewRat(side, 4<<logPrecision))
		near := rational.Add(u, step)
		if end := rational.Simplest(near, rational.Add(near, step)); end.Cmp(p.lo) > 0 && end.Cmp(p.hi) < 0 {
			ends = append(ends, end)
		}
	}
	slices.SortFunc(ends, rational.Cmp)
	return append(slices.CompactFunc(ends, arith.Equal), p.hi)
}
