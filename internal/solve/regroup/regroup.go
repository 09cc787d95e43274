// Package regroup searches, on one agent's values, for an allocation in which a
// base notion holds for her. That decides the epistemic notions, where her own
// bundle is given, and the least shares, where it is not.
//
// Once her bundle is fixed, each base is a test on one other bundle at a time, so
// the problem is one of packing (goods) or covering (chores). Two greedy rules come
// first. The exact method is Korf's bin completion, with equal items counted and
// the states that failed remembered.
package regroup

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// valueBits bounds the sum of the absolute values times the number of agents, so that no sum overflows.
const valueBits = 60

// A Solver answers questions about one agent. It is not safe for concurrent use.
type Solver struct {
	base               *notion.Definition
	kind               fair.Kind
	agent              int
	unit, proportional *big.Rat
	// A sort is the items of one value. The sorts fall in absolute value.
	values []int64
	items  [][]int
	sortOf []int
	beyond int64 // no bundle is this far from 0
	// A class is the other agents of one entitlement. The classes fall in entitlement.
	classes []class

	meter  *effort.Meter
	own    bundle
	failed map[string]bool // states with no completion, for this own bundle
	paired map[string]bool // answers of the pairwise maximin test, likewise
	chosen []placement
}

type class struct {
	agents   []int
	relative *big.Rat // their entitlement over hers
	ceiling
}

// A bundle lists the sorts of its items, in rising order.
type bundle []int

// A placement gives a bundle to some agent of a class.
type placement struct {
	class  int
	bundle bundle
}

// New returns nil if the base is none of EF, EF1, EFX, EFX+ and PMMS, or if the
// values are too long for machine integers.
func New(base *notion.Definition, kind fair.Kind, row, weights []*big.Rat, agent int) *Solver {
	whole, unit := rational.Integers(row)
	beyond := new(big.Int).Add(arith.SumAbs(whole), big.NewInt(1))
	known := []*notion.Definition{notion.EF, notion.EF1, notion.EFX, notion.EFXPlus, notion.PMMS}
	if !slices.Contains(known, base) || new(big.Int).Mul(beyond, big.NewInt(int64(len(weights)))).BitLen() > valueBits {
		return nil
	}
	s := &Solver{base: base, kind: kind, agent: agent, unit: unit, beyond: beyond.Int64(), failed: map[string]bool{}, paired: map[string]bool{}}
	s.proportional = fair.WeightedPS(row, weights[agent])
	s.values = lists.Map(whole, (*big.Int).Int64)
	order := func(a, b int64) int { return cmp.Or(cmp.Compare(max(b, -b), max(a, -a)), cmp.Compare(b, a)) }
	slices.SortFunc(s.values, order)
	s.values = slices.Compact(s.values)
	s.items = make([][]int, len(s.values))
	for j, v := range whole {
		sort, _ := slices.BinarySearchFunc(s.values, v.Int64(), order)
		s.items[sort], s.sortOf = append(s.items[sort], j), append(s.sortOf, sort)
	}
	for k, weight := range weights {
		if k == agent {
			continue
		}
		relative := rational.Quo(weight, weights[agent])
		at, found := slices.BinarySearchFunc(s.classes, relative, func(c class, r *big.Rat) int { return rational.Cmp(r, c.relative) })
		if !found {
			s.classes = slices.Insert(s.classes, at, class{relative: relative})
		}
		s.classes[at].agents = append(s.classes[at].agents, k)
	}
	return s
}

// Regroup returns a complete allocation in which she holds these items and the
// base holds for her. Nil means that there is none, unless the meter is out.
func (s *Solver) Regroup(meter *effort.Meter, items []int) fair.Allocation {
	s.meter = meter
	own := lists.Select(s.sortOf, items)
	slices.Sort(own)
	if !s.shareOut(own) {
		return nil
	}
	return s.allocation(items)
}

// AtMost returns a complete allocation in which the base holds for her and her
// bundle is worth at most the threshold. Nil is as for [Solver.Regroup].
func (s *Solver) AtMost(meter *effort.Meter, threshold *big.Rat) fair.Allocation {
	s.meter = meter
	most := s.floor(rational.Quo(threshold, s.unit))
	if s.base == notion.EF && threshold.Cmp(s.proportional) < 0 {
		return nil // whoever envies nobody has her PS
	}
	// A dearer bundle of her own only makes the rest easier, so dominance applies to it as to the others.
	fits := func(b bundle) bool { return s.sum(b) <= most }
	candidates := s.undominated(s.stock(nil), nil, fits)
	if len(s.classes) == 0 {
		candidates = slices.Values([]bundle{all(s.stock(nil))})
	}
	for own := range candidates {
		if fits(own) && s.shareOut(own) {
			return s.allocation(deal(slices.Clone(s.items), own))
		}
	}
	return nil
}

// floor rounds down, and stays within what a bundle could be worth.
func (s *Solver) floor(x *big.Rat) int64 {
	return rational.Floor(rational.Max(rational.Int(-s.beyond), rational.Min(rational.Int(s.beyond), x))).Int64()
}

func (s *Solver) sum(b bundle) (sum int64) {
	for _, sort := range b {
		sum += s.values[sort]
	}
	return sum
}

// stock counts the items of each sort that are outside a bundle.
func (s *Solver) stock(taken bundle) []int {
	return less(lists.Map(s.items, func(items []int) int { return len(items) }), taken)
}

func less(stock []int, taken bundle) []int {
	rest := slices.Clone(stock)
	for _, sort := range taken {
		rest[sort]--
	}
	return rest
}

func all(stock []int) (b bundle) {
	for sort, count := range stock {
		for range count {
			b = append(b, sort)
		}
	}
	return b
}

// deal takes a bundle's items from the piles of each sort.
func deal(piles [][]int, b bundle) []int {
	items := []int{}
	for _, sort := range b {
		items, piles[sort] = append(items, piles[sort][0]), piles[sort][1:]
	}
	slices.Sort(items)
	return items
}

// allocation turns the placements into items.
func (s *Solver) allocation(own []int) fair.Allocation {
	piles := make([][]int, len(s.items))
	for sort, items := range s.items {
		piles[sort] = slices.DeleteFunc(slices.Clone(items), func(j int) bool { return slices.Contains(own, j) })
	}
	agents := 1
	for _, c := range s.classes {
		agents += len(c.agents)
	}
	a := slices.Repeat(fair.Allocation{{}}, agents)
	a[s.agent] = append([]int{}, own...)
	served := make([]int, len(s.classes))
	for _, p := range s.chosen {
		a[s.classes[p.class].agents[served[p.class]]] = deal(piles, p.bundle)
		served[p.class]++
	}
	return a
}

// Least finds the least share by bisection, for the row and the agent that [New]
// was given. It returns an allocation that reaches it, or nil if there is none or the meter is out.
func (s *Solver) Least(meter *effort.Meter, row []*big.Rat, agent int) (best fair.Allocation, share *big.Rat) {
	_, unit := rational.Integers(row)
	least, probe := new(big.Rat), new(big.Rat)
	for _, v := range row {
		least, probe = rational.Min(least, rational.Add(least, v)), rational.Max(probe, rational.Add(probe, v))
	}
	for share == nil || least.Cmp(share) < 0 {
		allocation := s.AtMost(meter, probe)
		switch {
		case allocation != nil:
			best, share = allocation, rational.Sum(lists.Select(row, allocation[agent]))
		case meter.Out() || share == nil:
			return nil, nil
		default:
			least = rational.Add(probe, unit)
		}
		middle := rational.Quo(rational.Add(least, share), rational.Add(unit, unit))
		probe = rational.Mul(new(big.Rat).SetInt(rational.Floor(middle)), unit)
	}
	return best, share
}
