package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/notion"
	"github.com/certify-fair/certify/internal/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// A seatWalk goes through every feasible, complete allocation of an instance with
// limits. It assumes no symmetry, and no trade.
type seatWalk struct {
	*leaf
	bounds  *fair.Bounds
	reading *numbers.Reading // for what a bundle counts for
	bundles fair.Allocation
}

func (l *leaf) walkSeats() error {
	reading, err := numbers.New(l.in, fair.MustParseClaims("EF")[0], l.step)
	if err != nil {
		return err
	}
	l.open = l.required
	w := &seatWalk{l, l.in.Bounds(), reading, make(fair.Allocation, l.in.N())}
	return w.offer(0, 0, 0)
}

// offer offers an item, of which so many seats are taken, to each agent from this one on.
func (w *seatWalk) offer(item, agent, taken int) error {
	if err := w.step(w.in.N()); err != nil {
		return err
	}
	if agent == 0 && !w.mayPayDebts(item) {
		return nil
	}
	if item == w.in.M() {
		return w.arrive()
	}
	if agent == w.in.N() {
		if taken < w.bounds.ItemMinimums[item] {
			return nil
		}
		return w.offer(item+1, 0, 0)
	}
	if before := w.bundles[agent]; taken < w.bounds.ItemCapacities[item] && w.bounds.MayAdd(agent, before, item) {
		w.bundles[agent] = append(slices.Clip(before), item)
		if err := w.offer(item, agent+1, taken+1); err != nil {
			return err
		}
		w.bundles[agent] = before
	}
	return w.offer(item, agent+1, taken)
}

func (w *seatWalk) arrive() error {
	if !w.bounds.Complete(w.bundles) || !w.bounds.Feasible(w.bundles) {
		return nil
	}
	reached := make([]bool, len(w.inequalities))
	for k, e := range w.inequalities {
		var err error
		if reached[k], err = w.reaches(e); err != nil {
			return err
		}
	}
	if len(reached) > 0 && !slices.Contains(reached, true) {
		return nil
	}
	return w.record(w.bundles, func(weighting int) bool { return reached[weighting] })
}

// mayPayDebts reports whether each agent's bundle, with the best goods from this
// item on that she has room for, is worth what she is owed.
func (w *seatWalk) mayPayDebts(item int) bool {
	for _, debts := range w.owed {
		for i, owed := range debts {
			if owed.value == nil || !w.certain(owed.exAnte) {
				continue
			}
			goods := slices.DeleteFunc(slices.Clone(w.in.Values[i][item:]), func(v *big.Rat) bool { return v.Sign() <= 0 })
			slices.SortFunc(goods, func(a, b *big.Rat) int { return rational.Cmp(b, a) })
			goods = goods[:min(len(goods), w.bounds.Capacity(i)-len(w.bundles[i]))]
			w.steps += 16 * w.in.M()
			if !exceeds(rational.Add(w.in.Value(i, w.bundles[i]), rational.Sum(goods)), owed.value, owed.strict) {
				return false
			}
		}
	}
	return true
}

func (w *seatWalk) reaches(e *inequality) (bool, error) {
	sum := new(big.Rat)
	for i, bundle := range w.bundles {
		for _, j := range bundle {
			sum = rational.Add(sum, e.score[j][i])
		}
	}
	for _, envy := range e.envy {
		value, err := w.reading.Value(notion.Worth{Agent: envy.agent, Bundle: w.bundles[envy.other], Usable: true})
		if err != nil {
			return false, err
		}
		sum = rational.Sub(sum, rational.Mul(envy.factor, value))
	}
	return exceeds(sum, e.least, e.strict), w.step(16 * w.in.M())
}

// exceeds reports whether x ≥ least or, if strict, x > least.
func exceeds(x, least *big.Rat, strict bool) bool {
	order := rational.Cmp(x, least)
	return order > 0 || order == 0 && !strict
}
