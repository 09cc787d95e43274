package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// dominance decides SD-EF. Ex ante, it walks once down each agent's ranking.
func (d *derivation) dominance(Witness) error {
	if !d.Claim.ExAnte() {
		return d.readStatement()
	}
	x, bounds := d.marginals(), d.in.Bounds()
	holders := make([][]int, d.in.M())
	for k, row := range x {
		for j, fraction := range row {
			if fraction.Sign() > 0 {
				holders[j] = append(holders[j], k)
			}
		}
	}
	var t tally
	for i, row := range d.in.Values {
		var ranking []int // the best good, or the worst chore, first
		for j, v := range row {
			if v.Sign() != 0 && !bounds.Barred(i, j) {
				ranking = append(ranking, j)
			}
		}
		values, _ := integers(row)
		slices.SortStableFunc(ranking, func(a, b int) int { return values[b].CmpAbs(values[a]) })
		if err := d.walkRanking(&t, i, ranking, holders); err != nil {
			return err
		}
	}
	_, err := d.settle(&t, d.ratio)
	return err
}

// walkRanking compares the amounts after each run of equally valued items. Chores
// count negatively. A comparison can only get worse when the other gains a good,
// or when she gains a chore.
func (d *derivation) walkRanking(t *tally, i int, ranking []int, holders [][]int) error {
	row, x, add := d.in.Values[i], d.marginals(), rational.Add
	if d.kind == fair.Chores {
		add = rational.Sub
	}
	amounts := slices.Repeat([]*big.Rat{new(big.Rat)}, d.in.N())
	gained := make([]bool, d.in.N())
	for at, j := range ranking {
		for _, k := range holders[j] {
			amounts[k], gained[k] = add(amounts[k], x[k][j]), true
			if err := d.step(16 * length(amounts[k])); err != nil {
				return err
			}
		}
		if at+1 < len(ranking) && rational.Cmp(row[ranking[at+1]], row[j]) == 0 {
			continue
		}
		for k := range amounts {
			worse := gained[k]
			if d.kind == fair.Chores {
				worse = gained[i]
			}
			if worse && k != i {
				t.addRats(place{none, i, k}, amounts[i], rational.Mul(d.relative(i, k), amounts[k]))
			}
		}
		clear(gained)
	}
	return nil
}
