// Package matching finds a maximum-weight matching with rational weights, exactly.
//
// The Hungarian method runs on machine words first. Where the weights had to
// be rounded for that, its prices rule out every edge that rounding cannot
// account for, and the method runs again in full precision on the few that stay.
package matching

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"math/bits"

	"github.com/certify-fair/certify/internal/solve/arith"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

// A Row lists the items that one agent may take. Items[k] has the weight
// Values[k]·Scale for her. No value is negative, and Scale is positive.
type Row struct {
	Items  []int
	Values []*big.Int
	Scale  *big.Rat
}

// ErrCrowded means that no matching gives every row one of its items.
var ErrCrowded = errors.New("matching: some agents have too few items between them")

// MaxWeight gives each row a different one of its items, all below items, at
// the greatest total weight. It returns the item of each row.
func MaxWeight(ctx context.Context, rows []Row, items int) ([]int, error) {
	factors, _ := rational.Integers(lists.Map(rows, func(row Row) *big.Rat { return row.Scale }))
	length := 0
	for i, row := range rows {
		length = max(length, arith.BitLen(row.Values)+factors[i].BitLen())
	}
	// Prices and distances stay below the greatest weight times 2·(rows + 1).
	dropped := uint(max(0, length+bits.Len(uint(len(rows)))-60))

	var weight big.Int
	rough := make([][]edge[word], len(rows))
	for i, row := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rough[i] = make([]edge[word], len(row.Items))
		for k, j := range row.Items {
			rough[i][k] = edge[word]{j, word(weight.Rsh(weight.Mul(row.Values[k], factors[i]), dropped).Int64())}
		}
	}
	guide, err := hungarian(ctx, rough, items)
	if err != nil || dropped == 0 {
		return guide.items, err
	}

	// Rounding takes less than 1 from each weight. So the rough slacks of a true
	// optimum sum to less than the number of rows, and none is negative.
	exact := make([][]edge[big.Int], len(rows))
	for i, row := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		profit := *guide.weights[i] - guide.prices[guide.items[i]]
		for k, e := range rough[i] {
			if profit+guide.prices[e.item]-e.weight < word(len(rows)) {
				exact[i] = append(exact[i], edge[big.Int]{item: e.item})
				exact[i][len(exact[i])-1].weight.Mul(row.Values[k], factors[i])
			}
		}
	}
	best, err := hungarian(ctx, exact, items)
	return best.items, err
}

// integer is the part of big.Int's arithmetic that the method needs.
type integer[T any] interface {
	*T
	Set(x *T) *T
	Add(x, y *T) *T
	Sub(x, y *T) *T
	Cmp(y *T) int
}

// A word is an integer whose caller has ruled out overflow.
type word int64

func (z *word) Set(x *word) *word    { *z = *x; return z }
func (z *word) Add(x, y *word) *word { *z = *x + *y; return z }
func (z *word) Sub(x, y *word) *word { *z = *x - *y; return z }
func (z *word) Cmp(y *word) int      { return cmp.Compare(*z, *y) }

type edge[T any] struct {
	item   int
	weight T
}

// An assignment is a matching with the prices that prove it best: each row's
// item has her greatest weight less price, and unmatched items cost nothing.
type assignment[T any] struct {
	items   []int // of each row
	weights []*T  // of each row's item
	prices  []T
}

// A label is what the search for an augmenting path knows about an item.
type label[T any] struct {
	holder   int // the row matched to it, or free
	search   int // the last search that reached it, counted from 1
	closed   bool
	row      int // from which it was reached
	weight   *T  // of that edge
	distance T
}

const free = -1

// hungarian matches the rows one by one, each along a shortest augmenting path.
func hungarian[T any, P integer[T]](ctx context.Context, rows [][]edge[T], items int) (assignment[T], error) {
	a := assignment[T]{items: make([]int, len(rows)), weights: make([]*T, len(rows)), prices: make([]T, items)}
	labels := make([]label[T], items)
	for j := range labels {
		labels[j].holder = free
	}
	var open, closed []int
	base, distance, zero := P(new(T)), P(new(T)), new(T)
	for start := range rows {
		open, closed = open[:0], closed[:0]
		base.Set(zero)
		end := free
		for i := start; i != free; i = labels[end].holder {
			if err := ctx.Err(); err != nil {
				return assignment[T]{}, err
			}
			if i != start {
				base.Add(&labels[end].distance, a.weights[i])
				base.Sub(base, &a.prices[end])
			}
			for k := range rows[i] {
				e := &rows[i][k]
				l := &labels[e.item]
				fresh := l.search != start+1
				if !fresh && l.closed {
					continue
				}
				distance.Sub(distance.Add(base, &a.prices[e.item]), &e.weight)
				if fresh {
					l.search, l.closed = start+1, false
					open = append(open, e.item)
				} else if distance.Cmp(&l.distance) >= 0 {
					continue
				}
				P(&l.distance).Set(distance)
				l.row, l.weight = i, &e.weight
			}
			if len(open) == 0 {
				return assignment[T]{}, ErrCrowded
			}
			at := nearest[T, P](labels, open)
			end, open[at] = open[at], open[len(open)-1]
			open, closed = open[:len(open)-1], append(closed, end)
			labels[end].closed = true
		}
		for _, j := range closed {
			P(&a.prices[j]).Add(&a.prices[j], distance.Sub(&labels[end].distance, &labels[j].distance))
		}
		for i := free; i != start; {
			l := &labels[end]
			i = l.row
			l.holder, a.weights[i] = i, l.weight
			a.items[i], end = end, a.items[i]
		}
	}
	return a, nil
}

// nearest returns the place in open of the nearest item. Among equals a free
// one comes first, which ends the search at once where ties abound.
func nearest[T any, P integer[T]](labels []label[T], open []int) int {
	at, best := 0, &labels[open[0]]
	for k, j := range open {
		l := &labels[j]
		if order := P(&l.distance).Cmp(&best.distance); order < 0 || order == 0 && l.holder == free && best.holder != free {
			at, best = k, l
		}
	}
	return at
}
