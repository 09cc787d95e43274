package allocate

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/fair"
)

var cutAndChooseRule = Rule{
	name:       "cut-and-choose",
	summary:    "for two agents: a coin decides who cuts as evenly as she can, and the other chooses",
	guarantees: guarantees{fair.Goods: {"ex-ante PS", "ex-ante EF", "EFX", "MMS", "2/3-TPS"}},
	size: func(n, _ int) string {
		if n != 2 {
			return "exactly two agents"
		}
		return ""
	},
	has: guarantees{fair.Goods: {anonymous}},
	run: fixed(cutAndChoose),
}

// cutAndChoose is ex-ante proportional because no cut leaves the chooser less than the
// greater side of her own. It is EFX for the cutter because she could otherwise move an
// item to the lesser side, and those that she values at 0 are there already.
func cutAndChoose(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	shares, err := exactShares(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	lottery := make(fair.Lottery, 2)
	for cutter, share := range shares {
		chooser := 1 - cutter
		greater := share.Partition[0]
		if in.Value(cutter, greater).Cmp(share.Lower) == 0 {
			greater = share.Partition[1]
		}
		sides := make([]int, in.M()) // 0 is the lesser side
		for _, j := range greater {
			sides[j] = in.Values[cutter][j].Sign()
		}
		cut := fair.FromOwners(sides, 2)
		chosen := 0
		if in.Value(chooser, cut[1]).Cmp(in.Value(chooser, cut[0])) > 0 {
			chosen = 1
		}
		allocation := make(fair.Allocation, 2)
		allocation[chooser], allocation[cutter] = cut[chosen], cut[1-chosen]
		lottery[cutter] = fair.Entry{Probability: big.NewRat(1, 2), Allocation: allocation}
	}
	return lottery.Normalize(), nil
}
