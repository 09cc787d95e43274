package engine

import (
	"context"
	"errors"
	"math"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/certify-fair/certify/fair"
)

// A find is an instance that failed.
type find[F any] struct {
	candidate
	failure *F
}

// A turn is one stream's run of tests.
type turn[F any] struct {
	play  func(t *turn[F])
	round int
	last  bool          // it ends the exhaustive stream
	head  chan struct{} // closed when every earlier turn has been read
	done  chan struct{}

	ctx      context.Context
	space    Space
	judge    Judge[F]
	room     *atomic.Int64 // no turn that is still to be read can count more tests than this
	verdicts []Verdict[F]
	steps    int64
	found    *find[F]
	err      error
	cut      bool // it stopped before its end
}

// test judges c, and returns its margin and whether the turn may go on.
func (t *turn[F]) test(c candidate, focus uint32) (*big.Rat, bool) {
	if t.cut = t.ctx.Err() != nil || int64(len(t.verdicts)) >= t.room.Load(); t.cut {
		return nil, false
	}
	verdict, err := t.judge(t.ctx, t.space.Instance(c), focus)
	switch {
	case verdict.Failure != nil:
		t.found = &find[F]{candidate: c, failure: verdict.Failure}
	case t.ctx.Err() != nil:
		if t.cut = true; errors.Is(err, errUnrepeated) {
			t.verdicts = append(t.verdicts, Verdict[F]{Undecided: true})
		}
		return nil, false
	case err != nil:
		t.err = err
		return nil, false
	}
	t.verdicts, t.steps = append(t.verdicts, verdict), t.steps+verdict.Steps
	return verdict.Margin, t.found == nil
}

// overBudget reports whether a random stream has had its part of a round,
// so that hard instances do not crowd out the heuristics.
func (t *turn[F]) overBudget() bool { return t.steps > fullEffort/32 }

var errUnrepeated = errors.New("the hunt ended before a doubtful failure could be repeated")

// repeating returns a judge that believes a doubtful failure only if it happens again while no other test runs.
// It waits for head first, so that of many such failures only the one that would count is repeated.
func (h Hunt[F]) repeating(judge Judge[F], quiet *sync.RWMutex, head <-chan struct{}) Judge[F] {
	if h.Doubtful == nil {
		return judge
	}
	return func(ctx context.Context, in *fair.Instance, focus uint32) (Verdict[F], error) {
		quiet.RLock()
		verdict, err := judge(ctx, in, focus)
		quiet.RUnlock()
		if verdict.Failure == nil || !h.Doubtful(verdict.Failure) {
			return verdict, err
		}
		select {
		case <-head:
		case <-ctx.Done():
			return Verdict[F]{}, errUnrepeated
		}
		quiet.Lock()
		defer quiet.Unlock()
		if verdict, err = h.alone(judge)(ctx, in, focus); verdict.Failure == nil && ctx.Err() != nil {
			err = errUnrepeated
		}
		verdict.Unrepeated = h.Alone != nil && verdict.Failure == nil
		return verdict, err
	}
}

// alone returns the judge of doubtful failures, given the usual one.
func (h Hunt[F]) alone(usual Judge[F]) Judge[F] {
	if h.Alone != nil {
		return h.Alone
	}
	return usual
}

// quota is this shard's part of the tries.
func (h Hunt[F]) quota() int64 {
	if h.Tries == 0 {
		return math.MaxInt64
	}
	shards := int64(h.Shards)
	if int64(h.Shard) <= h.Tries%shards {
		return h.Tries/shards + 1
	}
	return h.Tries / shards
}

// search plays the turns on all workers, and reads them in order up to the first failure.
func (h Hunt[F]) search(ctx context.Context) (result Result[F], found *find[F], err error) {
	var (
		running sync.WaitGroup
		quiet   sync.RWMutex
		room    atomic.Int64
		work    = make(chan *turn[F])
		ordered = make(chan *turn[F], 16*h.Workers)
	)
	judges := make([]Judge[F], h.Workers)
	for k := range judges {
		if judges[k], err = h.NewJudge(); err != nil {
			return result, nil, err
		}
	}
	ctx, stop := context.WithCancel(ctx)
	defer running.Wait()
	defer stop()
	room.Store(h.quota())
	for _, judge := range judges {
		running.Go(func() {
			for t := range work {
				t.ctx, t.space, t.judge, t.room = ctx, h.Space, h.repeating(judge, &quiet, t.head), &room
				t.play(t)
				close(t.done)
			}
		})
	}
	running.Go(func() {
		defer close(work)
		defer close(ordered)
		for t := range h.turns(ctx) {
			t.head, t.done = make(chan struct{}), make(chan struct{})
			select {
			case ordered <- t:
				work <- t
			case <-ctx.Done():
				return
			}
		}
	})

	// Once ctx is done the turns end early, and a failure in any of them is still worth having.
	whole := true
	for t := range ordered {
		close(t.head)
		<-t.done
		counted := min(int64(len(t.verdicts)), room.Load())
		result.add(t.verdicts[:counted])
		result.Rounds = t.round
		left := room.Add(-counted)
		whole = whole && !t.cut && counted == int64(len(t.verdicts))
		switch {
		case t.found != nil && counted == int64(len(t.verdicts)):
			return result, t.found, nil
		case t.err != nil && left > 0:
			return result, nil, t.err
		}
		result.Exhausted = t.last && whole && t.err == nil
		if h.report(result); left == 0 {
			break
		}
	}
	return result, nil, nil
}

func (r *Result[F]) add(verdicts []Verdict[F]) {
	for _, v := range verdicts {
		r.Tried++
		if v.LeftOut {
			r.LeftOut++
		}
		if v.Unrepeated {
			r.Unrepeated++
		}
		switch {
		case v.Undecided:
			r.Undecided++
		case v.Failure == nil && v.Margin != nil && (r.Closest == nil || v.Margin.Cmp(r.Closest) < 0):
			r.Closest = v.Margin
		}
	}
}
