package partition

import (
	"iter"
	"slices"

	"github.com/certify-fair/certify/internal/solve/effort"
)

// A budget is told of work, in about nanoseconds, and says whether to go on.
// Once it has said no, it always does. Work is counted, never timed, so every
// run of a row takes the same steps.
type budget = func(work int) bool

// capped is spend, for no more than limit.
func capped(spend budget, limit int) budget {
	return func(work int) bool {
		limit -= work
		return spend(work) && limit > 0
	}
}

// while is spend, for as long as the need is open.
func (s *solver[N]) while(need N, spend budget) budget {
	return func(work int) bool { return spend(work) && s.open(need) }
}

// A method improves the bounds until they meet, it gives up, or its budget ends.
type method struct {
	run    func(spend budget)
	weight int // its share of the work
}

// methods lists the methods, weighted by the shape of the row.
func (s *solver[N]) methods() []method {
	n := len(s.v)
	rebalance, completion, cover, lp := 4, 1, 0, 4
	if n < 4*s.k {
		lp = 16
	}
	switch {
	case n > maxCoverItems:
	case s.mixed() && n <= 32: // the LP is weak where values cancel
		rebalance, completion, cover, lp = 2, 2, 32, 2
	case s.expectedGap() < 4 || n < 3*s.k:
		cover = 1
	case 2*n < 7*s.k || s.k > 12:
		rebalance, cover, lp = 1, 16, 16
	default:
		rebalance, cover, lp = 1, 64, 2
	}
	if s.rounded() && n <= 24 {
		completion = 8
	}
	return []method{{s.rebalance, rebalance}, {s.complete, completion}, {s.cover, cover}, {s.branchAndPrice, lp}}
}

// takeTurns runs the methods as coroutines, always the one that is furthest behind its share.
// The first method is a heuristic that never gives up. If the others have, for
// want of memory, it goes on alone for about a second after its last gain.
func (s *solver[N]) takeTurns(meter *effort.Meter, methods []method) {
	type task struct {
		resume func() (struct{}, bool)
		due    int64 // the work done, over the weight
	}
	const turn = 10_000
	tasks := make([]task, len(methods))
	best, gained := s.lower, meter.Used()
	for meter.Spend(0) && !s.settled() {
		if best.less(s.lower) || slices.ContainsFunc(methods[1:], func(m method) bool { return m.weight > 0 }) {
			best, gained = s.lower, meter.Used()
		}
		next := -1
		for i, m := range methods {
			if m.weight > 0 && (next < 0 || tasks[i].due < tasks[next].due) {
				next = i
			}
		}
		if next < 0 || meter.Used() > gained+1e9 {
			return
		}
		t, m := &tasks[next], &methods[next]
		if t.resume == nil {
			var stop func()
			t.resume, stop = iter.Pull(func(yield func(struct{}) bool) {
				done, live := 0, true
				m.run(func(work int) bool {
					if done += work; live && done >= turn*m.weight {
						meter.Spend(done)
						t.due, done = t.due+int64(done/m.weight), 0
						live = yield(struct{}{})
					}
					return live
				})
			})
			defer stop()
		}
		if _, more := t.resume(); !more {
			m.weight = 0
		}
	}
}
