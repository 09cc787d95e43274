package snap

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/rational"
)

// A grid is the matrix in whole steps of a power of ten, as a circulation: from a
// hub to each row, along each entry to its column, and back to the hub. Flows
// count from the rounded entries, so they are small whatever the tolerance.
type grid struct {
	steps  *big.Rat // in 1
	rows   int
	starts []*big.Rat // the rounded entries, in steps; the first arcs are theirs
	arcs   []arc
	at     [][]int // the arcs at each node: rows, columns, and the hub last
	excess []int64 // what flows into each node, less what flows out
}

type arc struct {
	from, to        int
	flow, low, high int64
}

// stepsInTolerance is the least number of steps that the tolerance spans.
const stepsInTolerance = 10

// newGrid lets each entry move by reach times the tolerance. With pin, one that
// is within the tolerance of a whole number becomes it. It is nil if an entry has no room.
func newGrid(x [][]*big.Rat, spans []span, tolerance *big.Rat, reach int64, pin bool) *grid {
	hub := len(spans)
	g := &grid{steps: rational.Int(1), rows: len(x), at: make([][]int, hub+1), excess: make([]int64, hub+1)}
	for rational.Mul(g.steps, tolerance).Cmp(rational.Int(stepsInTolerance)) < 0 {
		g.steps = rational.Mul(g.steps, rational.Int(10))
	}
	// Rounding to the grid has used up half a step.
	room := small(rational.Sub(rational.Mul(rational.Mul(tolerance, g.steps), rational.Int(reach)), big.NewRat(1, 2)))
	pinned := new(big.Rat)
	if pin {
		pinned = tolerance
	}
	sums := slices.Repeat([]*big.Rat{new(big.Rat)}, hub)
	for i, row := range x {
		for j, entry := range row {
			if entry.Sign() == 0 {
				continue
			}
			s := spanOf(entry, pinned)
			s = span{rational.Max(s.low, new(big.Rat)), s.high}
			if one := rational.Int(1); rational.Sub(entry, tolerance).Cmp(one) <= 0 {
				s.high = rational.Min(s.high, one)
			}
			start := nearest(rational.Mul(entry, g.steps))
			low, high := g.offsets(s, start)
			if low != high {
				low, high = max(low, -room), min(high, room)
			}
			if low > high {
				return nil
			}
			column := g.rows + j
			g.starts, sums[i], sums[column] = append(g.starts, start), rational.Add(sums[i], start), rational.Add(sums[column], start)
			g.add(i, column, low, high)
		}
	}
	for line, s := range spans {
		if low, high := g.offsets(s, sums[line]); line < g.rows {
			g.add(hub, line, low, high)
		} else {
			g.add(line, hub, low, high)
		}
	}
	return g
}

// offsets returns how far a span's ends are from start, in steps.
func (g *grid) offsets(s span, start *big.Rat) (low, high int64) {
	return small(rational.Sub(rational.Mul(s.low, g.steps), start)), small(rational.Sub(rational.Mul(s.high, g.steps), start))
}

// small rounds down, and cuts off at a size that no flow reaches and whose sums cannot overflow.
func small(x *big.Rat) int64 {
	const most = 1 << 36
	return rational.Floor(rational.Max(rational.Int(int64(-most)), rational.Min(x, rational.Int(int64(most))))).Int64()
}

// add makes an arc with the least flow that its bounds allow.
func (g *grid) add(from, to int, low, high int64) {
	flow := min(max(0, low), high)
	g.at[from], g.at[to] = append(g.at[from], len(g.arcs)), append(g.at[to], len(g.arcs))
	g.arcs = append(g.arcs, arc{from, to, flow, low, high})
	g.excess[from] -= flow
	g.excess[to] += flow
}

// leave returns an arc's other end, and how much more can go there from node.
func (a *arc) leave(node int) (other int, room int64) {
	if node == a.from {
		return a.to, a.high - a.flow
	}
	return a.from, a.flow - a.low
}

// balance sends every excess to a deficit along shortest augmenting paths
// (Edmonds and Karp). It fails only if no circulation meets the bounds.
func (g *grid) balance() bool {
	via := make([]int, len(g.at))
	for source := range g.at {
		for g.excess[source] > 0 {
			sink := g.nearestDeficit(source, via)
			if sink < 0 {
				return false
			}
			g.augment(source, sink, via)
		}
	}
	return true
}

// nearestDeficit searches breadth first, and leaves in via the arc that reached each node. It returns −1 if there is none.
func (g *grid) nearestDeficit(source int, via []int) int {
	for node := range via {
		via[node] = -1
	}
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		for _, k := range g.at[queue[0]] {
			next, room := g.arcs[k].leave(queue[0])
			if room == 0 || via[next] >= 0 || next == source {
				continue
			}
			via[next] = k
			if g.excess[next] < 0 {
				return next
			}
			queue = append(queue, next)
		}
	}
	return -1
}

func (g *grid) augment(source, sink int, via []int) {
	amount := min(g.excess[source], -g.excess[sink])
	for node := sink; node != source; {
		a := &g.arcs[via[node]]
		node, _ = a.leave(node)
		_, room := a.leave(node)
		amount = min(amount, room)
	}
	for node := sink; node != source; {
		a := &g.arcs[via[node]]
		if node == a.to {
			a.flow += amount
		} else {
			a.flow -= amount
		}
		node, _ = a.leave(node)
	}
	g.excess[source] -= amount
	g.excess[sink] += amount
}

// matrix returns x with the grid's entries.
func (g *grid) matrix(x [][]*big.Rat) [][]*big.Rat {
	y := make([][]*big.Rat, len(x))
	for i, row := range x {
		y[i] = slices.Clone(row)
	}
	for k, start := range g.starts {
		a := g.arcs[k]
		y[a.from][a.to-g.rows] = rational.Quo(rational.Add(start, rational.Int(a.flow)), g.steps)
	}
	return y
}
