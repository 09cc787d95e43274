// Package effort counts the work of solvers, in steps that are the same on
// every machine, so that no result depends on the clock.
package effort

import (
	"context"
	"math"
)

// pollInterval is the number of steps between looks at the context.
const pollInterval = 1 << 14

// A Meter counts the work of one goroutine.
type Meter struct {
	ctx         context.Context
	used, limit int64
	nextPoll    int64
	cancelled   bool
}

// NewMeter returns a meter that allows so many steps, or any number for 0, until ctx ends.
func NewMeter(ctx context.Context, limit int64) *Meter {
	if limit <= 0 {
		limit = math.MaxInt64
	}
	return &Meter{ctx: ctx, limit: limit}
}

// Spend records work, and reports whether more may be done.
func (m *Meter) Spend(steps int) bool {
	m.used += int64(steps)
	if m.used >= m.nextPoll {
		m.Poll()
	}
	return !m.Out()
}

// Poll looks at the context now.
func (m *Meter) Poll() {
	m.nextPoll = m.used + pollInterval
	m.cancelled = m.ctx.Err() != nil
}

// Limit returns the number of steps at which the meter runs out.
func (m *Meter) Limit() int64 { return m.limit }

// SetLimit changes that number.
func (m *Meter) SetLimit(limit int64) { m.limit = limit }

// Out reports whether the steps are used up, or the context was seen to have ended.
func (m *Meter) Out() bool { return m.cancelled || m.used >= m.limit }

// Used returns the steps spent so far.
func (m *Meter) Used() int64 { return m.used }

// Context returns the context that the meter watches.
func (m *Meter) Context() context.Context { return m.ctx }

// Within runs an attempt that may take only so many steps.
func (m *Meter) Within(steps int64, attempt func()) {
	limit := m.limit
	m.limit = min(limit, m.used+steps)
	attempt()
	m.limit = limit
}
