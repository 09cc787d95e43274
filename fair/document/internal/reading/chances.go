package reading

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/snap"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

// Exact applies --snap to chances.
func (r *Reader) Exact(x [][]*big.Rat) [][]*big.Rat {
	if r.Snap == nil {
		return x
	}
	y, kept := snap.Matrix(x, r.Snap)
	if !kept {
		r.Notef("--snap cannot keep the sums and move no number by more than %d times %s: try a larger tolerance", snap.Reach, rational.Describe(r.Snap))
	}
	return r.Replace(x, y)
}

// Replace returns y, and counts its differences from x as the work of --snap.
func (r *Reader) Replace(x, y [][]*big.Rat) [][]*big.Rat {
	for i, row := range x {
		for j, before := range row {
			if rational.Cmp(before, y[i][j]) != 0 {
				r.snapped++
				r.moved = rational.Max(rational.Abs(rational.Sub(before, y[i][j])), cmp.Or(r.moved, new(big.Rat)))
			}
		}
	}
	return y
}

// NoteSnap says what --snap has done, if it was given.
func (r *Reader) NoteSnap() {
	if r.Snap == nil {
		return
	}
	bound := r.Snap
	if r.moved != nil && r.moved.Cmp(bound) > 0 {
		bound = rational.Mul(bound, rational.Int(snap.Reach))
	}
	r.Notef("--snap replaced %s, each by a fraction within %s", phrase.Count(r.snapped, "number"), rational.Describe(bound))
}

// NoteNearMiss warns of chances whose sums would be whole but for rounding.
func (r *Reader) NoteNearMiss(x [][]*big.Rat) {
	if r.Snap != nil {
		return
	}
	miss := snap.NearMiss(x)
	if miss == nil {
		return
	}
	digits := 9
	for tolerance := big.NewRat(1, 1e9); tolerance.Cmp(miss) < 0; digits-- {
		tolerance.Mul(tolerance, rational.Int(10))
	}
	r.Notef("the sums of some rows or columns nearly, but not exactly, equal whole numbers, so a rare draw gives one item more or fewer; if the numbers are rounded, give --snap 1e-%d", digits)
}

// ChancesOf takes the values of an instance as chances, and returns them with an
// instance in which every item is worth 1 and has as many seats as its chances need.
func (r *Reader) ChancesOf(read *fair.Instance) (*fair.Instance, fair.Fractional, error) {
	x := read.Values
	if sum := commonSum(x); sum != nil {
		r.Notef("the numbers are whole, and every row and column sums to %s, so they are divided by that", rational.Describe(sum))
		for _, row := range x {
			for j := range row {
				row[j] = rational.Quo(row[j], sum)
			}
		}
	}
	slack := cmp.Or(r.Snap, new(big.Rat))
	least, most := rational.Neg(slack), rational.Add(rational.Int(1), slack)
	for i, row := range x {
		for j, p := range row {
			if rational.Cmp(p, least) < 0 || rational.Cmp(p, most) > 0 {
				return nil, nil, fmt.Errorf("%s has the chance %s of %s: give one from 0 to 1, or --snap for a rounded one",
					phrase.Quote(read.Agents[i]), rational.Describe(p), phrase.Quote(read.Items[j]))
			}
		}
	}
	chances := fair.Fractional(r.Exact(x))
	r.NoteSnap()
	r.NoteNearMiss(chances)
	in := &fair.Instance{Agents: read.Agents, Items: read.Items, Values: Filled(read.N(), read.M(), rational.Int(1))}
	seats := make([]int, in.M())
	for j := range seats {
		seats[j] = max(1, int(rational.Ceil(chances.Allocated(j)).Int64()))
		if seats[j] > 1 && in.Limits == nil {
			in.Limits = &fair.Limits{ItemCapacities: seats}
		}
	}
	return in, chances, chances.Validate(in)
}

// commonSum returns the one sum, above 1, of all the rows and columns of a matrix of whole numbers, or nil.
func commonSum(x [][]*big.Rat) *big.Rat {
	sum := rational.Sum(x[0])
	if len(x) != len(x[0]) || sum.Cmp(rational.Int(1)) <= 0 {
		return nil
	}
	for _, line := range slices.Concat(x, Transposed(x, len(x))) {
		if slices.ContainsFunc(line, func(p *big.Rat) bool { return !p.IsInt() }) || rational.Sum(line).Cmp(sum) != 0 {
			return nil
		}
	}
	return sum
}
