package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/perm"
)

var envyCycleRule = Rule{
	name:    "envy-cycle",
	summary: "an agent whom nobody envies takes her best item, and envy cycles are traded away",
	guarantees: guarantees{
		fair.Goods: {"EF1", "half-fair", "n/(2n-1)-TPS", "ex-ante n/(2n-1)-PS", "support <= n"},
	},
	run: ranked(envyCycle),
}

// envyCycle is half-fair because every later item is worth, to each agent, at most her
// first pick. That needs the first picks to be best items, not just any.
func envyCycle(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
	n, m, newLedger := in.N(), in.M(), ledgers(p.values)
	return overRotations(ctx, in, opts, func(first int) (fair.Allocation, error) {
		if m <= n {
			return p.pickInTurn(ctx, func(step int) int { return (first + step) % n })
		}
		d := newDraft(p.ranking, m) // its owners are bundles, which change hands
		g := newEnvyGraph(n, newLedger())
		for step := range m {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			agent := (first + step) % n
			if step >= n {
				agent = g.unenvied(first)
			}
			item, _ := d.best(agent)
			d.owners[item] = g.held[agent]
			g.give(agent, item)
			for step >= n && g.tradeCycle() {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
			}
		}
		return fair.FromOwners(perm.Select(g.holder, d.owners), n), nil
	})
}
