package flow

import (
	"context"
	"math"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// hub is the first node. The agents follow it, and then the items.
const hub = 0

func agentNode(agent int) int32 { return int32(1 + agent) }

func (nw *network) itemNode(item int) int32 { return int32(1 + nw.in.N() + item) }

type arc struct{ tail, head int32 }

// The states of an arc are the signs of the changes that its flow can make by entering the tree.
const (
	empty int8 = 1
	full  int8 = -1
	fixed int8 = 0 // it is in the tree already, or has no room
)

// A network is a circulation, with a spanning tree outside which each arc is empty or full.
//
// Its arcs are, in this order: a cell for each agent and item that she may hold; an arc
// between the hub and each other node, which carries what that node has above its
// minimum; and an artificial arc for each of those nodes, which stands in for the part
// of its minimum that is not met.
type network struct {
	in     *fair.Instance
	chance *big.Rat // a seat is its denominator in units, and a cell has room for its numerator

	arcs        []arc
	flow, room  []int64
	state       []int8
	cells, real int // the numbers of cells, and of arcs that are not artificial
	tree
}

// newNetwork starts from the tree of artificial arcs.
func newNetwork(ctx context.Context, in *fair.Instance, chance *big.Rat) (*network, error) {
	if chance == nil {
		chance = rational.Int(1)
	}
	if err := CheckChance(chance); err != nil {
		return nil, err
	}
	n, m, b := in.N(), in.M(), in.Bounds()
	most := n*m + 2*(n+m)
	nw := &network{
		in: in, chance: chance, tree: newTree(1 + n + m),
		arcs: make([]arc, 0, most), room: make([]int64, 0, most), flow: make([]int64, 0, most), state: make([]int8, 0, most),
	}
	for i := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j := range m {
			if !b.Barred(i, j) {
				nw.add(arc{agentNode(i), nw.itemNode(j)}, chance.Num().Int64())
			}
		}
	}
	nw.cells = len(nw.arcs)
	// One seat more than can ever be taken has the effect of any greater limit.
	units := func(seats, possible int) int64 { return int64(min(seats, possible+1)) * chance.Denom().Int64() }
	for i := range n {
		nw.add(arc{hub, agentNode(i)}, units(b.AgentCapacities[i], m)-units(b.AgentMinimums[i], m))
	}
	for j := range m {
		nw.add(arc{nw.itemNode(j), hub}, units(b.ItemCapacities[j], n)-units(b.ItemMinimums[j], n))
	}
	nw.real = len(nw.arcs)
	for i := range n {
		nw.addArtificial(agentNode(i), units(b.AgentMinimums[i], m))
	}
	for j := range m {
		nw.addArtificial(nw.itemNode(j), -units(b.ItemMinimums[j], n))
	}
	return nw, nil
}

func (nw *network) add(a arc, room int64) {
	state := empty
	if room == 0 {
		state = fixed
	}
	nw.arcs, nw.room = append(nw.arcs, a), append(nw.room, room)
	nw.flow, nw.state = append(nw.flow, 0), append(nw.state, state)
}

// addArtificial hangs a node from the hub by an arc that carries its excess away. An
// empty one points to the hub, as a strongly feasible tree demands.
func (nw *network) addArtificial(node int32, excess int64) {
	k, a := len(nw.arcs), arc{node, hub}
	if excess < 0 {
		a, excess = arc{hub, node}, -excess
	}
	nw.add(a, math.MaxInt64)
	nw.flow[k], nw.state[k] = excess, fixed
	nw.attach(node, hub, k)
}

// cell returns the agent and the item of arc k.
func (nw *network) cell(k int) (agent, item int) {
	return int(nw.arcs[k].tail - agentNode(0)), int(nw.arcs[k].head - nw.itemNode(0))
}
