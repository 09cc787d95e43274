package engine

import (
	"errors"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/internal/solve/sample"
	"github.com/certify-fair/certify/rational"
)

// stepsPerCell is the cost of handing an instance to the existence solver, for each of its values.
const stepsPerCell = 300

// smallFamily draws a family with 2 to most unknowns, unless there seems to be none. It leans away from those
// in which most notions are known to be easy: identical agents, or at most two types of item.
func (o attempt) smallFamily(most int) (f sample.Family, ok bool) {
	for range 200 {
		f = o.Family(o.n, o.m)
		lines := sample.LineCounts(f.Cells)
		easy := lines[0] < 2 || lines[1] < 3
		if 2 <= f.Unknowns && f.Unknowns <= most && (!easy || o.IntN(32) == 0) {
			return f, true
		}
	}
	return f, false
}

// ask runs a call of the solver, and charges it to the meter.
func (o attempt) ask(solver *existence.Solver, call func()) {
	before := solver.Steps()
	call()
	o.meter.Spend(int(solver.Steps()-before) + stepsPerCell*o.n*o.m)
}

// newSolver returns one that soon gives up on a hard instance, since the next family may be easier.
func (o attempt) newSolver() (*existence.Solver, error) {
	return existence.NewSolver(o.claims, existence.Options{Effort: max(min(o.meter.Limit(), fullEffort)/256, leastEffort), Workers: 1})
}

// minimizeCount anneals within one small family after another. Those with fewer unknowns come more often.
func (o attempt) minimizeCount() error {
	solver, err := o.newSolver()
	for going := true; going && err == nil && o.meter.Spend(stepsPerCell*o.n*o.m); {
		f, ok := o.smallFamily(3 + o.IntN(10))
		if !ok {
			continue
		}
		var sparsest candidate
		if sparsest, err = o.thin(solver, f); sparsest.Values != nil {
			going = o.offer(sparsest)
		}
	}
	return err
}

// The room of an instance is the number of its admissible allocations, times a factor that grows with the
// margin of the best. The number alone would be least where one allocation is plainly right for everybody.
const (
	roomPerAllocation = 256
	mostRoom          = 400 * roomPerAllocation
)

// room returns it if it is at most the limit, and otherwise more than the limit.
func (o attempt) room(solver *existence.Solver, c candidate, slope, limit int64) (room int64, err error) {
	var (
		ctx, in = o.meter.Context(), o.Instance(c)
		count   int64
		sure    bool
		margin  *big.Rat
	)
	o.ask(solver, func() { count, sure, err = solver.Count(ctx, in, limit/roomPerAllocation+1) })
	if !sure {
		return limit + 1, err
	}
	if room = count * roomPerAllocation; room > limit || room == 0 || slope == 0 {
		return room, nil
	}
	o.ask(solver, func() { margin, err = solver.Margin(ctx, in) })
	switch {
	case errors.Is(err, existence.ErrUnsettled):
		return limit + 1, nil
	case margin == nil:
		return limit + 1, err
	case margin.Sign() < 0:
		return 0, nil
	}
	return room + rational.Floor(rational.Mul(margin, rational.Int(room*slope))).Int64(), nil
}

// thin returns the member with the least room that it meets, if it can measure any.
func (o attempt) thin(solver *existence.Solver, f sample.Family) (sparsest candidate, err error) {
	const startsPerUnknown, patiencePerUnknown = 2, 12
	var (
		current     candidate
		room, least int64 = mostRoom, mostRoom
		slope             = []int64{0, 0, 0, 16}[o.IntN(4)]
	)
	for step, last := 0, 0; step < last+patiencePerUnknown*f.Unknowns && least > 0 && err == nil && o.meter.Spend(stepsPerCell); step++ {
		var c candidate
		limit := room
		switch {
		case step < startsPerUnknown*f.Unknowns:
			c = f.Draw()
		case current.Values == nil:
			return sparsest, nil
		default:
			// One step in four may lose a quarter, one in eight twice that, and so on.
			c = f.Neighbour(current)
			limit = min(mostRoom, room+room/4*int64(max(0, bits.LeadingZeros64(o.Uint64())-1)))
		}
		// The solver counts up to equal agents and items, so further ties would only seem to be progress.
		if c.Equal(current) || !o.space().has(c) || sample.LineCounts(c.Values) != sample.LineCounts(f.Cells) {
			continue
		}
		var its int64
		if its, err = o.room(solver, c, slope, limit); its > limit {
			continue
		}
		if current, room = c, its; its < least {
			sparsest, least, last = c, its, step
		}
	}
	return sparsest, err
}
