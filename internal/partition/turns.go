package partition

import (
	"context"
	"iter"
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

// clock is the caller's budget.
type clock struct {
	ctx          context.Context
	spent, limit int64
}

func (c *clock) spend(work int) bool {
	c.spent += int64(work)
	return (c.limit == 0 || c.spent < c.limit) && c.ctx.Err() == nil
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
	if n <= maxCoverItems {
		cover = 1
		if s.expectedGap() >= 4 && n >= 3*s.k {
			rebalance, cover, lp = 1, 64, 2
		}
	}
	if n < 4*s.k && cover <= 1 {
		lp = 16
	}
	if s.mixed() && n <= 32 {
		rebalance, completion, cover, lp = 2, 2, 32, 2 // the LP is weak where values cancel
	}
	if s.blurred() && n <= 24 {
		completion = 8
	}
	return []method{{s.rebalance, rebalance}, {s.complete, completion}, {s.cover, cover}, {s.branchAndPrice, lp}}
}

// takeTurns runs the methods as coroutines, always the one that is furthest behind its share.
func (s *solver[N]) takeTurns(c *clock, methods []method) {
	type task struct {
		resume func() (struct{}, bool)
		due    int64 // the work done, over the weight
	}
	const turn = 10_000
	tasks := make([]task, len(methods))
	for c.spend(0) && !s.settled() {
		next := -1
		for i, m := range methods {
			if m.weight > 0 && (next < 0 || tasks[i].due < tasks[next].due) {
				next = i
			}
		}
		if next < 0 {
			return
		}
		t, m := &tasks[next], &methods[next]
		if t.resume == nil {
			var stop func()
			t.resume, stop = iter.Pull(func(yield func(struct{}) bool) {
				done, live := 0, true
				m.run(func(work int) bool {
					if done += work; live && done >= turn*m.weight {
						c.spend(done)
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
