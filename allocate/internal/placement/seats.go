package placement

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/allocate/internal/leximin"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// fillSeats shares out anew the seats that no wish takes. An agent's level is her expected number
// of them, over the chance that she has room for one. At the end she has an item for certain, or
// she or it is full. Rounding keeps that, so every allocation is complete.
func (p *placing) fillSeats(ctx context.Context) error {
	n, m, one := p.in.N(), p.in.M(), rational.Int(1)
	agents, items := lists.Of(n, p.agentBounds), lists.Of(m, p.itemBounds)
	for i, row := range p.x {
		for j, chance := range row {
			if chance.Sign() > 0 && p.in.Values[i][j].Sign() > 0 {
				agents[i], items[j] = less(agents[i], chance), less(items[j], chance)
			}
		}
	}
	choices, takers := make([]choice, n), make([][]int, m)
	for i, count := range agents {
		c := choice{Agent: leximin.Agent{Count: count, Base: new(big.Rat), Scale: rational.Min(one, count.Upper)}}
		for j := 0; j < m && count.Upper.Sign() > 0; j++ {
			if items[j].Upper.Sign() > 0 && p.in.Values[i][j].Sign() == 0 && p.permits(i, j) {
				c.items, c.values, takers[j] = append(c.items, j), append(c.values, one.Num()), append(takers[j], i)
			}
		}
		choices[i] = c
	}
	groups, err := p.raise(ctx, "the seats that are left", choices, items, rational.Int(m))
	if err != nil {
		return err
	}
	if n*len(slices.Concat(takers...)) > mostSpread {
		for _, members := range groups {
			p.concentrate(members, choices[members[0]].items)
		}
		p.averageEquals()
		return nil
	}
	first := lists.Classes(m, func(j, k int) int { return slices.Compare(takers[j], takers[k]) })
	for j, alike := range lists.Group(first, m) {
		if len(alike) > 1 {
			p.spread(takers[j], alike, items)
		}
	}
	return nil
}

// mostSpread bounds the agents times the pairs of an agent with room and an item with a free seat.
// To spread chances may add an allocation to the lottery for each such pair.
const mostSpread = 200_000

// spread makes each free seat of some items as likely as any other, for the agents who may take
// them all. It changes nothing if that would break a limit.
func (p *placing) spread(agents, items []int, free []exactlp.Bounds) {
	seats := rational.Sum(lists.Map(items, func(j int) *big.Rat { return free[j].Upper }))
	perSeat := lists.Map(agents, func(i int) *big.Rat { return rational.Quo(rational.Sum(lists.Select(p.x[i], items)), seats) })
	most, all := rational.Max(new(big.Rat), perSeat...), rational.Sum(perSeat)
	for _, j := range items {
		if rational.Mul(most, free[j].Upper).Cmp(rational.Int(1)) > 0 || rational.Mul(all, free[j].Upper).Cmp(free[j].Lower) < 0 {
			return
		}
	}
	for k, i := range agents {
		for _, j := range items {
			p.x[i][j] = rational.Mul(perSeat[k], free[j].Upper)
		}
	}
}

// concentrate deals anew the chances that some agents have alike, by the north-west corner rule.
// Every agent and item keeps its sum, in fewer cells than there are agents and items together.
func (p *placing) concentrate(agents, items []int) {
	left := lists.Select(p.x[agents[0]], items)
	each, zero := rational.Sum(left), new(big.Rat)
	if each.Cmp(rational.Int(1)) > 0 { // She might get an item twice.
		return
	}
	for k, j := range items {
		left[k] = rational.Mul(left[k], rational.Int(len(agents)))
		p.give(agents, j, zero)
	}
	slices.SortStableFunc(agents, func(i, k int) int { return p.firstEqual[i] - p.firstEqual[k] })
	k := 0
	for _, i := range agents {
		for owed := each; owed.Sign() > 0; {
			part := rational.Min(owed, left[k])
			p.x[i][items[k]], owed, left[k] = part, rational.Sub(owed, part), rational.Sub(left[k], part)
			if left[k].Sign() == 0 {
				k++
			}
		}
	}
}
