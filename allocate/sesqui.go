package allocate

import (
	"context"

	"github.com/certify-fair/certify/fair"
)

var sesquiRule = Rule{
	name:       "sesqui",
	summary:    "agents pick chores in the sesqui-round-robin order of Aziz, Li and Wu",
	guarantees: guarantees{fair.Chores: {"ex-ante PS", "5/3-MMS", "support <= n"}},
	run:        ranked(sesqui),
}

// sesqui deals the chores, from the costliest, to the places 1, …, n, n, n−1, …, ⌊n/2⌋+1
// over and over. Picking in the reverse of that sequence leaves each agent at least as
// well off as that deal would by her own ranking.
func sesqui(ctx context.Context, in *fair.Instance, opts Options, p *preferences) (fair.Lottery, error) {
	n, m := in.N(), in.M()
	period := 2*n - n/2
	return overRotations(ctx, in, opts, func(first int) (fair.Allocation, error) {
		return p.pickInTurn(ctx, func(step int) int {
			k := (m - 1 - step) % period
			return (first + min(k, 2*n-1-k)) % n
		})
	})
}
