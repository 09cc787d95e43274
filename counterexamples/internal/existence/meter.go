package existence

import (
	"context"
	"math"
)

// pollInterval is the number of steps between looks at the context.
const pollInterval = 1 << 14

// A meter counts work, in steps that are the same on every machine.
type meter struct {
	ctx         context.Context
	used, limit int64
	nextPoll    int64
	cancelled   bool
}

func newMeter(ctx context.Context, effort int64) *meter {
	if effort <= 0 {
		effort = math.MaxInt64
	}
	return &meter{ctx: ctx, limit: effort}
}

// spend records work, and reports whether more may be done.
func (m *meter) spend(steps int) bool {
	m.used += int64(steps)
	if m.used >= m.nextPoll {
		m.nextPoll = m.used + pollInterval
		m.cancelled = m.ctx.Err() != nil
	}
	return !m.out()
}

func (m *meter) out() bool { return m.cancelled || m.used >= m.limit }

// within runs an attempt that may take only so many steps.
func (m *meter) within(steps int64, attempt func()) {
	limit := m.limit
	m.limit = min(limit, m.used+steps)
	attempt()
	m.limit = limit
}
