package hunt

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// A shrinker keeps the simplest failure that it has seen.
type shrinker[F any] struct {
	Hunt[F]
	ctx    context.Context
	judge  Judge[F]
	best   matrix
	result Result[F]
	known  map[string]bool // whether each instance tested so far fails
	err    error
}

// shrink simplifies a find until no step keeps its failure. Steps can end in a local minimum, so it also hunts
// afresh among fewer agents and among fewer items.
func (h Hunt[F]) shrink(ctx context.Context, result Result[F], found *find[F]) (Result[F], error) {
	s := &shrinker[F]{Hunt: h, ctx: ctx, result: result, known: map[string]bool{fmt.Sprint(found.values): true}}
	s.keep(found.values, found.failure)
	s.judge, s.err = h.NewJudge()
	if cut := h.Costly && s.corner(); !cut && s.going() && h.RapidShrink && found.example != 0 {
		s.withRapid(found.example)
	}
	for s.going() {
		properties.Shrink(ctx, s.result.Instance, h.Space.shape(), s.fails)
		if !s.rescale() && !s.huntBelow() {
			break
		}
	}
	s.result.Minimal = s.going()
	return s.result, s.err
}

func (s *shrinker[F]) going() bool { return s.err == nil && s.ctx.Err() == nil }

// budget scales a number of tests down if they are costly.
func (s *shrinker[F]) budget(tests int) int {
	if s.Costly {
		return tests / 200
	}
	return tests
}

// corner tries the first rows and columns of the best, fewest first, with the least values and with their own. It
// reports whether one failed. Where each failure costs a whole time limit, one leap is better than many steps.
func (s *shrinker[F]) corner() bool {
	before, left := s.best, s.budget(4000)
	for n := s.Space.Agents.Lo; n <= len(before); n++ {
		for m := s.Space.Items.Lo; m <= len(before[0]) && left > 0; m, left = m+1, left-1 {
			least, own := newMatrix(n, m), newMatrix(n, m)
			for i := range own {
				copy(own[i], before[i])
				for j, x := range own[i] {
					least[i][j] = int64(cmp.Compare(x, 0) * s.Space.Values.Lo)
				}
			}
			if s.fails(fair.FromInts(least)) || s.fails(fair.FromInts(own)) {
				return !s.best.equal(before)
			}
		}
	}
	return false
}

func (s *shrinker[F]) withRapid(seed int) {
	limit := len(s.known) + s.budget(4000)
	err := rapidShrink(properties.Instances(s.Space.shape()), seed, func(in *fair.Instance) bool {
		if len(s.known) >= limit {
			return s.known[fmt.Sprint(matrixOf(in))]
		}
		return s.fails(in)
	})
	s.err = cmp.Or(s.err, err)
}

// fails reports whether an instance is in the space and fails in the same way as the best.
func (s *shrinker[F]) fails(in *fair.Instance) bool {
	v := matrixOf(in)
	key := fmt.Sprint(v)
	if failed, tested := s.known[key]; tested || !s.admits(v) || !s.going() {
		return failed
	}
	verdict, err := s.judge(s.ctx, in, 0)
	if s.ctx.Err() == nil {
		s.err = err
	}
	failed := verdict.Failure != nil && s.Alike(s.result.Failure, verdict.Failure)
	if s.known[key] = failed; failed && compareMatrices(v, s.best) < 0 {
		s.keep(v, verdict.Failure)
	}
	return failed
}

func (s *shrinker[F]) keep(v matrix, failure *F) {
	s.best, s.result.Instance, s.result.Failure = v, fair.FromInts(v), failure
	s.report(s.result)
}

// compareMatrices orders by agents, then items, then the sum of the absolute values, then the values as they are read.
func compareMatrices(v, w matrix) int {
	a, b := slices.Concat(v...), slices.Concat(w...)
	var heavier int64 // kept within bounds, so that it cannot overflow
	for k := range min(len(a), len(b)) {
		heavier = min(max(heavier+abs(a[k])-abs(b[k]), math.MinInt64/2), math.MaxInt64/2)
	}
	return cmp.Or(cmp.Compare(len(v), len(w)), cmp.Compare(len(a), len(b)), cmp.Compare(heavier, 0), slices.Compare(a, b))
}

// rescale rounds one row to a smaller scale, or copies a lighter row over it, and reports whether that kept the
// failure. It gets out of instances whose failure hangs on the proportions of a whole row.
func (s *shrinker[F]) rescale() bool {
	before := s.best
	for i, row := range before {
		var largest int64
		for _, x := range row {
			largest = max(largest, abs(x))
		}
		rows := slices.Clone(before)
		for top := int64(1); top < largest; top += 1 + top/int64(s.budget(200)) {
			scaled := make([]int64, len(row))
			for j, x := range row {
				scaled[j] = int64(math.Round(float64(x) * float64(top) / float64(largest)))
			}
			rows = append(rows, scaled)
		}
		for _, replacement := range rows {
			v := before.clone()
			if copy(v[i], replacement); compareMatrices(v, before) < 0 && s.fails(fair.FromInts(v)) {
				return !s.best.equal(before)
			}
		}
	}
	return false
}

// huntBelow runs short hunts with an agent fewer and with an item fewer, and reports whether one found a failure.
func (s *shrinker[F]) huntBelow() bool {
	n, m := len(s.best), len(s.best[0])
	for _, size := range [][2]int{{n - 1, m}, {n, m - 1}} {
		h, failure := s.Hunt, s.result.Failure
		h.Space.Agents.Hi, h.Space.Items.Hi = size[0], size[1]
		if !s.going() || h.Space.Validate() != nil {
			continue
		}
		h.Tries, h.Shard, h.Shards, h.Exhaustive, h.Share, h.Progress = int64(s.budget(3000)), 1, 1, false, nil, nil
		h.NewJudge = func() (Judge[F], error) {
			judge, err := s.NewJudge()
			return func(ctx context.Context, in *fair.Instance, focus uint32) (Verdict[F], error) {
				verdict, err := judge(ctx, in, focus)
				if verdict.Failure != nil && !s.Alike(failure, verdict.Failure) {
					verdict = Verdict[F]{}
				}
				return verdict, err
			}, err
		}
		var found *find[F]
		if _, found, s.err = h.search(s.ctx); found != nil {
			s.keep(found.values, found.failure)
			return true
		}
	}
	return false
}
