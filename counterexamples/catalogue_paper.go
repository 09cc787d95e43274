package counterexamples

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

const babaioffEzraFeige = `Babaioff, Ezra and Feige, "On Best-of-Both-Worlds Fair-Share Allocations"`

// paperEntries are the paper's examples and lower bounds, in its order.
func paperEntries() []Entry {
	return []Entry{{
		Name:  "winner-takes-all",
		Title: "A lottery can be fair ex ante and unfair ex post",
		Statement: "A coin gives both of two equal items to one agent. Each expects her PS, " +
			"yet the loser gets nothing where her MMS is 1.",
		Source: babaioffEzraFeige + ", Section 1",
		Agents: 2, command: "-", claims: []string{"ex-ante PS", "MMS"},
		build: singleInstance(sameForAll(2, 1, 1), oneIn(2, []int{0, 1}, nil), oneIn(2, nil, []int{0, 1})),
	}, {
		Name:  "one-item",
		Title: "With one item, only a lottery gives everyone her PS",
		Statement: "TPS and MMS are 0 and PS is 1/n. No allocation gives all a positive fraction of PS; " +
			"an even lottery gives all exactly their PS ex ante, and no lottery gives all more.",
		Source: babaioffEzraFeige + ", Sections 1 and 1.3",
		Agents: 2, family: &familySizes{least: 2, most: 1000}, command: "-", claims: []string{"ex-ante PS", "TPS"},
		build: oneItemRaffle,
	}, {
		Name:  "split-item",
		Title: "Splitting one of n equal items keeps every share at n",
		Statement: "Of n items worth n, one is split into n items worth 1. PS, TPS and MMS are all n, " +
			"and are met when one agent takes all the small items.",
		Source: babaioffEzraFeige + ", Section 1.2",
		Agents: 3, family: &familySizes{least: 2, most: 1000}, command: "shares -", claims: []string{"PS"},
		build: func(n int) document.Document {
			return document.Document{Instance: fair.FromInts(sameForAll(n, slices.Concat(itemsWorth(n, 1), itemsWorth(n-1, n))...))}
		},
	}, {
		Name:  "big-and-small",
		Title: "With 2n-1 items, ex-ante fPO leaves someone about 1/n of her MMS",
		Statement: "There are n-1 big items worth n, and n small ones, of which each agent values her own at 1+ε, with ε = 1/10. " +
			"Every MMS is n. Under ex-ante fPO someone always gets at most 1+ε; the rule nash does so, " +
			"eating leaves someone at most two small items, and bobw gives everyone her full TPS.",
		Source: babaioffEzraFeige + ", Example 3 and Proposition 8",
		Agents: 3, family: &familySizes{least: 2, most: 1000},
		command: "exists - --claim 'ex-ante fPO' --maximize MMS", claims: []string{"ex-ante PS", "TPS"},
		build: func(n int) document.Document { return document.Document{Instance: bigAndSmall(n)} },
	}, {
		Name:      "truncated-share",
		Title:     "A TPS of 9/2 between a PS of 5 and an MMS of 4",
		Statement: "Four agents value five items at 2, 3, 4, 5 and 6. PS is 5, TPS is 9/2 and MMS is 4.",
		Source:    babaioffEzraFeige + ", Example 5",
		Agents:    4, command: "shares -",
		build: singleInstance(sameForAll(4, 2, 3, 4, 5, 6)),
	}, {
		Name:  "tps-limit",
		Title: "No allocation gives all more than n/(2n-1) of TPS",
		Statement: "With 2n-1 equal goods TPS is (2n-1)/n, but someone gets one item at most. " +
			"So n/(2n-1) is the best fraction of TPS, and MMS and APS are that fraction of it.",
		Source: babaioffEzraFeige + ", Section 1.3.1",
		Agents: 3, family: &familySizes{least: 2, most: 1000}, command: "exists - --maximize TPS",
		build: func(n int) document.Document {
			return document.Document{Instance: fair.FromInts(sameForAll(n, itemsWorth(2*n-1, 1)...))}
		},
	}, {
		Name:  "welfare-loss",
		Title: "Any fraction of TPS can cost a factor of √n/2 in welfare",
		Statement: "Each of the first √n agents values her own √n items at √n, and the others value all n items at 1. " +
			"The best welfare is n·√n, but it is at most 2n-√n if all get a positive fraction of TPS.",
		Source: babaioffEzraFeige + ", Section 4.2",
		Agents: 9, family: &familySizes{least: 4, most: 900, squares: true}, command: "allocate -", claims: []string{"1/2-TPS"},
		build: specialistsAndGeneralists,
	}, {
		Name:  "chores-tps-limit",
		Title: "With chores, someone bears 2-2/(n+1) times her TPS",
		Statement: "With n+1 equal chores TPS is -(n+1)/n, but someone does two. " +
			"So 2-2/(n+1) is the best multiple of TPS.",
		Source: babaioffEzraFeige + ", Section 4.4",
		Agents: 3, family: &familySizes{least: 2, most: 1000}, command: "exists - --maximize TPS",
		build: func(n int) document.Document {
			return document.Document{Instance: fair.FromInts(sameForAll(n, itemsWorth(n+1, -1)...))}
		},
	}, {
		Name:  "envy-cycle-expectation",
		Title: "Random envy-cycle elimination gives 87/4 against a PS of 22",
		Statement: "This is the lottery of envy-cycle elimination when each item goes to an unenvied agent drawn at random. " +
			"The first agent expects 87/4, and her PS is 22.",
		Source: babaioffEzraFeige + ", Appendix D",
		Agents: 2, command: "-", claims: []string{"EF1", "ex-ante PS"},
		build: randomEnvyCycle(0),
	}, {
		Name:  "envy-cycle-nine-tenths",
		Title: "Random envy-cycle elimination gives little more than 9/10 of PS",
		Statement: "Adding M to every value of envy-cycle-expectation keeps its lottery. The first agent expects (9M+87)/4 " +
			"and her PS is (10M+88)/4, a ratio that falls to 9/10. Here M is a million.",
		Source: babaioffEzraFeige + ", Appendix D",
		Agents: 2, command: "-", claims: []string{"ex-ante 9/10-PS", "ex-ante 0.90001-PS"},
		build: randomEnvyCycle(1_000_000),
	}, {
		Name:  "envy-cycle-mms-limit",
		Title: "Envy-cycle elimination can stop at n/(2n-1) of MMS",
		Statement: "The first agent picks the item that the others envy until the end. If they break ties toward the last item, " +
			"she is left with n, and her MMS is 2n-1.",
		Source: babaioffEzraFeige + ", Appendix D",
		Agents: 3, family: &familySizes{least: 2, most: 100}, command: "-", claims: []string{"EF1", "n/(2n-1)-MMS", "MMS"},
		build: enviedToTheEnd,
	}}
}

func oneItemRaffle(n int) document.Document {
	lottery := make(fair.Lottery, n)
	for winner := range lottery {
		lottery[winner] = oneIn(int64(n), make([][]int, n)...)
		lottery[winner].Allocation[winner] = []int{0}
	}
	return document.Document{Instance: fair.FromInts(sameForAll(n, 1)), Lottery: lottery}
}

// bigAndSmall has small items s1, …, sn and then big items b1, …, b(n-1).
func bigAndSmall(n int) *fair.Instance {
	const inverseEpsilon = 10
	rivals := int64(n - 1)
	own := big.NewRat(inverseEpsilon+1, inverseEpsilon)
	other := big.NewRat(inverseEpsilon*rivals-1, inverseEpsilon*rivals)
	row := slices.Concat(slices.Repeat([]*big.Rat{other}, n), slices.Repeat([]*big.Rat{big.NewRat(int64(n), 1)}, n-1))
	values := make([][]*big.Rat, n)
	for i := range values {
		values[i] = slices.Clone(row)
		values[i][i] = own
	}
	in := fair.NewInstance(values)
	for j := range in.Items {
		if in.Items[j] = fmt.Sprint("s", j+1); j >= n {
			in.Items[j] = fmt.Sprint("b", j+1-n)
		}
	}
	return in
}

func specialistsAndGeneralists(n int) document.Document {
	root := wholeRoot(n)
	rows := sameForAll(n, itemsWorth(n, 1)...)
	for i := range root {
		rows[i] = make([]int64, n)
		for j := i; j < n; j += root {
			rows[i][j] = int64(root)
		}
	}
	return document.Document{Instance: fair.FromInts(rows)}
}

func randomEnvyCycle(added int64) func(int) document.Document {
	rows := [][]int64{{12, 10, 9, 8, 5}, {10, 12, 9, 6, 5}}
	for _, row := range rows {
		for j := range row {
			row[j] += added
		}
	}
	return singleInstance(rows,
		oneIn(2, []int{0, 2}, []int{1, 3, 4}),
		oneIn(4, []int{0, 3}, []int{1, 2, 4}),
		oneIn(4, []int{0, 3, 4}, []int{1, 2}))
}

// enviedToTheEnd is the paper's instance with n² items, scaled to integers.
// The others take turns from the last item down to the second.
func enviedToTheEnd(n int) document.Document {
	rows := sameForAll(n, slices.Concat(itemsWorth(1, n+1), itemsWorth(n*n-1, 1))...)
	rows[0] = slices.Concat(itemsWorth(n, n), itemsWorth(n*n-n, 1))
	bundles := make([][]int, n)
	bundles[0] = []int{0}
	for j := 1; j < n*n; j++ {
		taker := 1 + (n*n-1-j)%(n-1)
		bundles[taker] = append(bundles[taker], j)
	}
	return document.Document{Instance: fair.FromInts(rows), Lottery: fair.Lottery{oneIn(1, bundles...)}}
}
