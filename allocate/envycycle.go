package allocate

import (
	"context"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/fair"
)

var envyCycleRule = Rule{
	name:    "envy-cycle",
	summary: "an agent whom nobody envies takes her best item, and envy cycles are traded away",
	guarantees: guarantees{
		fair.Goods: {"EF1", "half-fair", "n/(2n-1)-TPS", "ex-ante n/(2n-1)-PS", "support <= n"},
	},
	run: fixed(envyCycle),
}

// envyCycle is half-fair because every later item is worth, to each agent, at most her
// first pick. That needs the first picks to be best items, not just any.
func envyCycle(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, error) {
	p, err := newPreferences(ctx, in, opts)
	if err != nil {
		return nil, err
	}
	n, m := in.N(), in.M()
	return overRotations(ctx, in, opts, func(first int) (fair.Allocation, error) {
		if m <= n {
			return p.pickInTurn(ctx, func(step int) int { return (first + step) % n })
		}
		d := newDraft(p.ranking, m) // its owners are bundles, which change hands
		g := newEnvyGraph(n)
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
			g.give(agent, p.values, item)
			for step >= n && g.tradeCycle() {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
			}
		}
		for j, bundle := range d.owners {
			d.owners[j] = g.holder[bundle]
		}
		return fair.FromOwners(d.owners, n), nil
	})
}

// An envyGraph tracks n bundles, who holds each, and who prefers it to her own.
type envyGraph struct {
	held, holder []int       // the bundle of each agent, and the agent of each bundle
	worth        [][]big.Int // worth[b][i] is agent i's value for bundle b
	envies       []bundleSet // for each agent
	enviers      []int       // how many envy each bundle

	unseen, onPath bundleSet
	path           []int
}

func newEnvyGraph(n int) *envyGraph {
	words := (n + 63) / 64
	g := &envyGraph{
		held: make([]int, n), holder: make([]int, n), enviers: make([]int, n),
		worth: make([][]big.Int, n), envies: make([]bundleSet, n),
		unseen: make(bundleSet, words), onPath: make(bundleSet, words),
	}
	for i := range n {
		g.held[i], g.holder[i] = i, i
		g.worth[i], g.envies[i] = make([]big.Int, n), make(bundleSet, words)
	}
	return g
}

// unenvied returns the first agent, from first on, whom nobody envies. Without an envy
// cycle there is one.
func (g *envyGraph) unenvied(first int) int {
	agent := first
	for g.enviers[g.held[agent]] > 0 {
		agent = (agent + 1) % len(g.held)
	}
	return agent
}

// give adds an item to an agent's bundle.
func (g *envyGraph) give(agent int, values [][]*big.Int, item int) {
	b := g.held[agent]
	for i := range g.held {
		worth := &g.worth[b][i]
		worth.Add(worth, values[i][item])
		if !g.envies[i].has(b) && worth.Cmp(&g.worth[g.held[i]][i]) > 0 {
			g.envies[i].flip(b)
			g.enviers[b]++
		}
	}
	g.soothe(agent)
}

// soothe drops the envy that an agent has lost by getting more.
func (g *envyGraph) soothe(agent int) {
	own := &g.worth[g.held[agent]][agent]
	for k, word := range g.envies[agent] {
		for ; word != 0; word &= word - 1 {
			if b := 64*k + bits.TrailingZeros64(word); g.worth[b][agent].Cmp(own) <= 0 {
				g.envies[agent].flip(b)
				g.enviers[b]--
			}
		}
	}
}

// tradeCycle finds an envy cycle by depth-first search, and gives each agent on it the
// bundle that she envies. It reports whether there was one.
func (g *envyGraph) tradeCycle() bool {
	clear(g.onPath)
	for k := range g.unseen {
		g.unseen[k] = ^uint64(0)
	}
	g.path = g.path[:0]
	for root := range g.holder {
		if g.enviers[root] == 0 || !g.unseen.has(root) {
			continue
		}
		for b := root; b >= 0; b = g.nextUnseen() {
			g.unseen.flip(b)
			g.onPath.flip(b)
			g.path = append(g.path, b)
			if start := g.envies[g.holder[b]].firstIn(g.onPath); start >= 0 {
				g.trade(start)
				return true
			}
		}
	}
	return false
}

// nextUnseen shortens the path until its last holder envies an unseen bundle, and returns
// that bundle, or −1.
func (g *envyGraph) nextUnseen() int {
	for len(g.path) > 0 {
		last := g.path[len(g.path)-1]
		if b := g.envies[g.holder[last]].firstIn(g.unseen); b >= 0 {
			return b
		}
		g.onPath.flip(last)
		g.path = g.path[:len(g.path)-1]
	}
	return -1
}

// trade rotates the bundles of the path, from start to its end.
func (g *envyGraph) trade(start int) {
	taker := g.holder[g.path[len(g.path)-1]]
	k := len(g.path) - 1
	for g.path[k] != start {
		k--
	}
	for _, b := range g.path[k:] {
		giver := g.holder[b]
		g.held[taker], g.holder[b] = b, taker
		g.soothe(taker)
		taker = giver
	}
}

// A bundleSet has one bit for each bundle.
type bundleSet []uint64

func (s bundleSet) has(b int) bool { return s[b/64]>>(b%64)&1 == 1 }
func (s bundleSet) flip(b int)     { s[b/64] ^= 1 << (b % 64) }

// firstIn returns the first bundle in both sets, or −1.
func (s bundleSet) firstIn(t bundleSet) int {
	for k, word := range s {
		if both := word & t[k]; both != 0 {
			return 64*k + bits.TrailingZeros64(both)
		}
	}
	return -1
}
