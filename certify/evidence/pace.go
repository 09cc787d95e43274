package evidence

import (
	"context"
	"fmt"
	"math/big"
)

// pollInterval is the number of steps between looks at the context, so that small jobs always finish.
// Tests lower it, to stop a check at each of its steps.
var pollInterval = 1 << 14

// A pace counts the work of a check, and ends it when time or effort runs out.
type pace struct {
	ctx   context.Context
	steps int   // since the last look
	total int64 // before the last look
	limit int64 // on the total; 0 for none
	// stopped is the last error of a step, which a reading on intervals does not pass on.
	stopped error
}

// step counts work, and returns an error once time is up.
func (p *pace) step(count int) error {
	p.steps += count
	if p.steps < pollInterval {
		return nil
	}
	if err := p.ctx.Err(); err != nil {
		p.stopped = fmt.Errorf("%w: stopped before the check was complete: %w", ErrUndecided, err)
		return p.stopped
	}
	if p.limit > 0 && p.total+int64(p.steps) > p.limit {
		p.stopped = fmt.Errorf("%w: the check needs more than %d steps", ErrUndecided, p.limit)
		return p.stopped
	}
	p.total += int64(p.steps)
	p.steps = 0
	return nil
}

// length is about the number of words in x. A sum of fractions grows with each
// term, so the work of adding to it is counted by its length.
func length(x *big.Rat) int { return 1 + (x.Num().BitLen()+x.Denom().BitLen())/64 }
