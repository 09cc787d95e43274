package flow

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/rational"
)

// machine is the pricing that proposes.
type machine struct {
	nw              *network
	gain, potential []int64
	next            int // the arc at which the search for an entering one resumes
}

// machineGains prices the real arcs as given, and each artificial one at −penalty.
func (nw *network) machineGains(gain []int64, penalty int64) *machine {
	gain = append(gain, slices.Repeat([]int64{-penalty}, len(nw.arcs)-nw.real)...)
	return &machine{nw: nw, gain: gain, potential: make([]int64, len(nw.parent))}
}

func (p *machine) settle(nodes []int32) {
	for _, node := range nodes {
		k := p.nw.up[node]
		if a := p.nw.arcs[k]; a.head == node {
			p.potential[node] = p.potential[a.tail] + p.gain[k]
		} else {
			p.potential[node] = p.potential[a.head] - p.gain[k]
		}
	}
}

// entering takes the best arc of the next block that has any.
func (p *machine) entering(context.Context) int {
	nw := p.nw
	block := 1 + int(math.Sqrt(float64(nw.real)))
	best, most := none, int64(0)
	for seen := 0; seen < nw.real && best == none; {
		end := min(p.next+block, nw.real)
		for k := p.next; k < end; k++ {
			a := nw.arcs[k]
			if rise := int64(nw.state[k]) * (p.gain[k] + p.potential[a.tail] - p.potential[a.head]); rise > most {
				best, most = k, rise
			}
		}
		seen += end - p.next
		p.next = end % nw.real
	}
	return best
}

// exact is the pricing that decides.
type exact struct {
	nw              *network
	gain, potential []*big.Rat
	top             int // every real gain is less than 2^top in size
	next            int
}

// gains prices each cell at w_i·v_ij. An artificial arc costs more than any path gains.
func (nw *network) gains(ctx context.Context, weights []*big.Rat) (*exact, error) {
	zero := new(big.Rat)
	p := &exact{nw: nw, gain: slices.Repeat([]*big.Rat{zero}, nw.real), potential: make([]*big.Rat, len(nw.parent))}
	p.potential[hub] = zero
	found := false
	for k := range nw.cells {
		if k%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		i, j := nw.cell(k)
		gain := nw.in.Values[i][j]
		if gain.Sign() == 0 {
			continue
		}
		if weights != nil {
			gain = rational.Mul(weights[i], gain)
		}
		p.gain[k] = gain
		if top := gain.Num().BitLen() - gain.Denom().BitLen() + 1; !found || top > p.top {
			p.top, found = top, true
		}
	}
	loss := rational.Mul(rational.Int(-len(nw.parent)), arith.PowerOfTwo(p.top))
	p.gain = append(p.gain, slices.Repeat([]*big.Rat{loss}, len(nw.arcs)-nw.real)...)
	return p, nil
}

// rounded scales the gains by a power of two and cuts them to whole numbers. A potential is
// less than twice the penalty in size, so a reduced gain is less than 2^63.
func (p *exact) rounded() *machine {
	const penaltyBits = 60
	nodes := len(p.potential)
	gainBits := penaltyBits - bits.Len(uint(nodes))
	scale := arith.PowerOfTwo(gainBits - p.top)
	gain := make([]int64, p.nw.real, len(p.gain))
	var num, den, whole, rest big.Int
	for k, g := range p.gain[:p.nw.cells] {
		if g.Sign() != 0 {
			whole.QuoRem(num.Mul(g.Num(), scale.Num()), den.Mul(g.Denom(), scale.Denom()), &rest)
			gain[k] = whole.Int64()
		}
	}
	return p.nw.machineGains(gain, int64(nodes)<<gainBits)
}

func (p *exact) settle(nodes []int32) {
	for _, node := range nodes {
		k := p.nw.up[node]
		if a := p.nw.arcs[k]; a.head == node {
			p.potential[node] = rational.Add(p.potential[a.tail], p.gain[k])
		} else {
			p.potential[node] = rational.Sub(p.potential[a.head], p.gain[k])
		}
	}
}

// pollEvery is the number of arcs between two looks at the context.
const pollEvery = 1 << 10

// entering takes the next arc that will do. It compares without reducing a fraction.
func (p *exact) entering(ctx context.Context) int {
	var left, right, term, product big.Int
	for range p.nw.real {
		k := p.next
		p.next = (k + 1) % p.nw.real
		if k%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		if p.nw.state[k] == fixed {
			continue
		}
		gain, tail, head := p.gain[k], p.potential[p.nw.arcs[k].tail], p.potential[p.nw.arcs[k].head]
		term.Add(term.Mul(gain.Num(), tail.Denom()), product.Mul(tail.Num(), gain.Denom()))
		left.Mul(&term, head.Denom())
		right.Mul(product.Mul(gain.Denom(), tail.Denom()), head.Num())
		if left.Cmp(&right) == int(p.nw.state[k]) {
			return k
		}
	}
	return none
}
