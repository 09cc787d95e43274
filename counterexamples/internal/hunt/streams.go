package hunt

import (
	"context"
	"iter"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/certify-fair/certify/counterexamples/internal/hunt/adversary"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// turns yields the streams' turns, round after round, until the exhaustive stream ends or ctx is done.
// The first rounds are short, so that even a few tries meet every stream.
func (h Hunt[F]) turns(ctx context.Context) iter.Seq[*turn[F]] {
	return func(yield func(*turn[F]) bool) {
		next, stop := iter.Pull(func(yield func(matrix) bool) {
			for v := range h.Space.every(ctx, h.Symmetric, h.fits) {
				if h.owns(v) && !yield(v) {
					return
				}
			}
		})
		defer stop()
		examples := properties.Instances(h.Space.shape())
		longest := min(max(1<<17/(1+h.Space.Agents.Hi*h.Space.Items.Hi), 2), 128) // turns that wait hold their instances
		if h.Costly {
			longest = min(longest, 8)
		}
		ahead, more := next()
		for round, length := 0, 2; ; round, length = round+1, min(2*length, longest) {
			var listed []matrix
			for ; more && len(listed) < length; ahead, more = next() {
				listed = append(listed, ahead)
			}
			if ctx.Err() != nil || !yield(&turn[F]{last: !more, play: func(t *turn[F]) { t.list(listed) }}) || !more {
				return
			}
			if h.Exhaustive {
				continue
			}
			for stream, play := range []func(*turn[F], drawer){
				func(t *turn[F], d drawer) { h.sample(t, d, 2*length) },
				func(t *turn[F], d drawer) { h.generate(t, d, examples, 1+length/4) },
				func(t *turn[F], d drawer) { h.climb(t, d, length/2<<(round%4)) },
				func(t *turn[F], d drawer) { h.design(t, d, round) },
			} {
				number := mix(mix(uint64(round), uint64(stream)), uint64(h.Shard))
				d := drawer{h.Space, rand.New(rand.NewPCG(mix(h.Seed, number), number))}
				if !yield(&turn[F]{play: func(t *turn[F]) { play(t, d) }}) {
					return
				}
			}
		}
	}
}

func (t *turn[F]) list(candidates []matrix) {
	for _, v := range candidates {
		if _, ok := t.test(v, 0); !ok {
			return
		}
	}
}

// owned draws until it has an instance of this shard. It returns nil if there seems to be none.
func (h Hunt[F]) owned(ctx context.Context, draw func() matrix) matrix {
	for tries := 16 * h.Shards; tries > 0 && ctx.Err() == nil; tries-- {
		if v := draw(); h.owns(v) {
			return v
		}
	}
	return nil
}

// sample tests instances from the structured families.
func (h Hunt[F]) sample(t *turn[F], d drawer, count int) {
	for range count {
		v := h.owned(t.ctx, d.structured)
		if v == nil {
			return
		}
		if _, ok := t.test(v, 0); !ok {
			return
		}
	}
}

// climb starts from the tightest of a few structured instances, and moves to any neighbour whose margin is no wider.
// Margins have wide plateaus, so it must be free to cross them.
func (h Hunt[F]) climb(t *turn[F], d drawer, steps int) {
	var (
		best   matrix
		margin *big.Rat
		focus  = d.Uint32()>>1 + 1
	)
	for step := range steps {
		draw := d.structured
		if best != nil && step >= steps/16 {
			draw = func() matrix { return d.neighbour(best) }
		}
		v := h.owned(t.ctx, draw)
		if v == nil {
			return
		}
		if v.equal(best) {
			continue
		}
		its, ok := t.test(v, focus)
		if !ok {
			return
		}
		if its != nil && (margin == nil || its.Cmp(margin) <= 0) {
			best, margin = v, its
		}
	}
}

// design asks the adversary for an instance, with more effort in each round. It passes over two agents, where cut
// and choose gives both their maximin share, and sizes that leave at most two items a bundle.
// A shard passes on another's instance, so it offers the same one with its items in other orders.
func (h Hunt[F]) design(t *turn[F], d drawer, round int) {
	s := h.Space
	mostItems := min(s.Items.Hi, adversary.MaxItems)
	agents := Span{max(s.Agents.Lo, 3), min(s.Agents.Hi, (mostItems-1)/2)}
	if h.Share == nil || s.Values.Hi == 0 || s.Items.Lo > mostItems || agents.Lo > agents.Hi {
		return
	}
	n := agents.Lo + agents.Hi - d.size(agents) // leaning to few, since the work grows like n^m
	fewest := max(s.Items.Lo, 2*n+1)
	m := fewest + d.IntN(mostItems-fewest+1)
	effort := 500.0
	for range m {
		effort *= float64(n)
	}
	effort = min(effort, 1e5*float64(round+1)*float64(round+1), math.MaxInt32/4)
	v := matrix(adversary.Design(t.ctx, adversary.Problem{
		Agents: n, Items: m, Ratio: h.Share(n, m), Goods: s.Kind != fair.Chores, Chores: s.Kind != fair.Goods,
		Least: int64(s.Values.Lo), Most: int64(s.Values.Hi),
	}, d.Rand, int(effort)))
	if v == nil {
		return
	}
	if h.owned(t.ctx, func() matrix {
		d.Shuffle(m, func(a, b int) {
			for _, row := range v {
				row[a], row[b] = row[b], row[a]
			}
		})
		return v
	}) != nil {
		t.test(v, 0)
	}
}
