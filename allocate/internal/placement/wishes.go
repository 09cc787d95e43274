package placement

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/leximin"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/flow"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// grantWishes makes the chances those of the leximin solution among the best flows.
func (p *placing) grantWishes(ctx context.Context) error {
	gains, bonus := p.gains()
	rewarded := *p.in
	rewarded.Values = gains
	best, err := flow.Maximize(ctx, &rewarded, nil, nil)
	if err != nil {
		return err
	}
	p.x = best.X
	items := lists.Of(p.in.M(), func(j int) exactlp.Bounds { return priced(p.itemBounds(j), best.ItemPrices[j]) })
	choices := make([]choice, p.in.N())
	isPositive := func(minimum int) bool { return minimum > 0 }
	hasMinimums := slices.ContainsFunc(p.bounds.AgentMinimums, isPositive) || slices.ContainsFunc(p.bounds.ItemMinimums, isPositive)
	for i, row := range gains {
		if err := ctx.Err(); err != nil {
			return err
		}
		c := choice{Agent: leximin.Agent{Count: priced(p.agentBounds(i), best.AgentPrices[i]), Base: new(big.Rat)}}
		for j, gain := range row {
			if gain.Sign() == 0 && !hasMinimums { // Then no wish depends on who has the other seats.
				p.x[i][j] = gain
				continue
			}
			if !p.permits(i, j) {
				continue
			}
			value := gain
			if gain.Sign() > 0 {
				value = rational.Sub(gain, bonus)
			}
			switch rational.Cmp(gain, rational.Add(best.AgentPrices[i], best.ItemPrices[j])) {
			case 0:
				c.items, c.values = append(c.items, j), append(c.values, value.Num())
			case +1: // She has it in every best flow.
				c.Base.Add(c.Base, value)
				c.Count, items[j] = less(c.Count, p.x[i][j]), less(items[j], p.x[i][j])
			}
		}
		c.Scale = rational.Int(1)
		if c.isConstant() {
			c.Scale = new(big.Rat)
		}
		choices[i] = c
	}
	_, err = p.raise(ctx, "wishes", choices, items, bonus)
	return err
}

// gains returns the values as whole numbers, with a bonus added to each wish that is more than their sum.
func (p *placing) gains() (gains [][]*big.Rat, bonus *big.Rat) {
	var wishes []*big.Rat
	for _, row := range p.in.Values {
		wishes = append(wishes, slices.DeleteFunc(slices.Clone(row), func(v *big.Rat) bool { return v.Sign() == 0 })...)
	}
	values, _ := rational.Integers(wishes)
	sum := big.NewInt(1)
	for _, v := range values {
		sum.Add(sum, v)
	}
	gains = lists.Filled(p.in.N(), p.in.M(), new(big.Rat))
	for i, row := range p.in.Values {
		for j, v := range row {
			if v.Sign() != 0 {
				gains[i][j], values = new(big.Rat).SetInt(new(big.Int).Add(values[0], sum)), values[1:]
			}
		}
	}
	return gains, new(big.Rat).SetInt(sum)
}

// priced returns the bounds on a count in every best flow: one that has a price stays at its bound.
func priced(b exactlp.Bounds, price *big.Rat) exactlp.Bounds {
	switch price.Sign() {
	case +1:
		b.Lower = b.Upper
	case -1:
		b.Upper = b.Lower
	}
	return b
}

// isConstant says whether her value is the same whatever she gets, so that it cannot be raised.
func (c choice) isConstant() bool {
	if len(c.values) == 0 {
		return true
	}
	alike := !slices.ContainsFunc(c.values, func(v *big.Int) bool { return v.Cmp(c.values[0]) != 0 })
	return alike && (c.values[0].Sign() == 0 || c.Count.Lower.Cmp(c.Count.Upper) == 0)
}
