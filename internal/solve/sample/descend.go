package sample

import "math/big"

// A Neighbourhood is where a local search begins, and how it moves.
type Neighbourhood struct {
	Start     func() Candidate
	Neighbour func(Candidate) Candidate
}

// Descend starts from the tightest of so many starts, and moves to any neighbour whose margin is no wider.
// Margins have wide plateaus, so it must be free to cross them.
//
// At each step, choose gets a way to draw candidates, and returns one to test. The margin that test returns may be nil.
// The search ends when either of them returns false.
func (n Neighbourhood) Descend(starts, steps int, choose func(draw func() Candidate) (Candidate, bool), test func(Candidate) (*big.Rat, bool)) {
	var (
		best   Candidate
		margin *big.Rat
	)
	for step := range steps {
		draw := n.Start
		if margin != nil && step >= starts {
			draw = func() Candidate { return n.Neighbour(best) }
		}
		c, ok := choose(draw)
		if !ok {
			return
		}
		if c.Equal(best) {
			continue
		}
		its, ok := test(c)
		if !ok {
			return
		}
		if its != nil && (margin == nil || its.Cmp(margin) <= 0) {
			best, margin = c, its
		}
	}
}
