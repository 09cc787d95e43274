package prove

import (
	"errors"

	"github.com/certify-fair/certify/counterexamples/internal/prove/prover"
	"github.com/certify-fair/certify/internal/kernel/formula"
)

// The cost of work in steps, each of which takes about a microsecond. A conflict costs more in a larger formula.
const (
	bytesPerStep         = 32
	stepsPerConflict     = 20
	bytesPerConflictStep = 100 << 10
	lazyBytes            = 2 << 20 // stands for the size of a formula that grows as it is searched
)

// A budget bounds the work of a run. It can only leave a size open, so no verdict rests on it.
type budget struct {
	limit  int64 // in steps; 0 for none
	used   int64
	memory int64 // the run's own bound on a formula, in bytes; 0 for none
}

func cost(bytes, conflicts int64) int64 {
	return bytes/bytesPerStep + conflicts*(stepsPerConflict+bytes/bytesPerConflictStep)
}

// room returns the bytes of the largest formula that is left to pay for, and whether that is the tighter bound.
func (b *budget) room() (bytes int64, binds bool) {
	bytes = max(1, b.limit-b.used) * bytesPerStep
	return bytes, b.limit > 0 && (b.memory == 0 || bytes < b.memory)
}

// bound returns the conjecture with no more memory than is left to pay for.
func (b *budget) bound(c formula.Conjecture) formula.Conjecture {
	if bytes, binds := b.room(); binds {
		c.Memory = bytes
	}
	return c
}

// conflicts returns how many are left for a formula of so many bytes, or 0 for no limit.
func (b *budget) conflicts(bytes int64) int64 {
	if b.limit == 0 {
		return 0
	}
	return max(1, (b.limit-b.used-cost(bytes, 0))/(cost(bytes, 1)-cost(bytes, 0)))
}

// charge pays for work that ended in err. It returns err, or errEffort if the budget caused it.
func (b *budget) charge(bytes, conflicts int64, err error) error {
	if _, binds := b.room(); errors.Is(err, prover.ErrLimit) || binds && errors.Is(err, formula.ErrMemory) {
		b.used = b.limit
		return errEffort
	}
	b.used += cost(bytes, conflicts)
	return err
}
