package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/summary"
	"github.com/certify-fair/certify/rational"
)

// compareShare tallies an agent's expected or worst value against a share.
func (d *derivation) compareShare(t *tally, agent int, share *big.Rat) {
	standing := d.Standings()[agent]
	if d.Claim.ExAnte() {
		t.addRats(place{none, agent, none}, standing.Expected.Rat, share)
		return
	}
	worst := slices.IndexFunc(d.values(agent), func(v *big.Rat) bool { return rational.Cmp(v, standing.Worst.Rat) == 0 })
	t.addRats(place{worst, agent, none}, standing.Worst.Rat, share)
}

// plainShare decides PS and TPS.
func (d *derivation) plainShare(Witness) error {
	var t tally
	for i, standing := range d.Standings() {
		share := standing.PS
		if d.definition == notion.TPS {
			share = standing.TPS
		}
		d.compareShare(&t, i, share.Rat)
	}
	return d.settleWithBestRatio(&t)
}

// prop1 compares an agent's value, after the one change that helps her most, with
// her PS. For the entitlement p/q, both count in q-ths of the unit of her values.
func (d *derivation) prop1(Witness) error {
	var t tally
	var gets big.Int
	for i, row := range d.in.Values {
		if err := d.step(d.in.M() + len(d.lottery)); err != nil {
			return err
		}
		values, unit := integers(row)
		q := d.weights[i].Denom()
		unit.Quo(unit, new(big.Rat).SetInt(q))
		share, outside := rational.Quo(d.Standings()[i].PS.Rat, unit).Num(), d.bestOutside(i, values)
		for position, entry := range d.lottery {
			own := summary.Of(values, entry.Allocation[i], &gets)
			if own.WorstChore.CmpAbs(outside[position]) > 0 {
				gets.Sub(&gets, own.WorstChore)
			} else {
				gets.Add(&gets, outside[position])
			}
			t.add(place{position, i, none}, gets.Mul(&gets, q), share, unit)
		}
	}
	_, err := d.settle(&t, d.ratio)
	return err
}
