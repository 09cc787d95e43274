package allocate

import (
	"context"
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/solve/parallel"
)

// parallelWork is the least work, in steps of an inner loop, that is worth goroutines.
const parallelWork = 1 << 12

// forEach calls do(0), …, do(count−1), each about so much work, and reports them as a
// phase. After an error, or when ctx ends, it starts no more of them.
func forEach(ctx context.Context, opts Options, phase string, count, work int, do func(k int) error) error {
	workers := opts.Workers
	if count == 0 || work < parallelWork/count {
		workers = 1
	}
	return parallel.WithProgress(ctx, count, workers, func(done int) { opts.report(phase, done, count) }, do)
}

func (opts Options) report(phase string, done, total int) {
	if opts.Progress != nil {
		opts.Progress(phase, done, total)
	}
}

// overRotations returns the even lottery over the n allocations that allocate makes when
// the agents stand in the order first, first+1, … (mod n). Each agent then stands in each
// place with probability 1/n, which is all that the proofs need of a random order.
func overRotations(ctx context.Context, in *fair.Instance, opts Options, allocate func(first int) (fair.Allocation, error)) (fair.Lottery, error) {
	n := in.N()
	lottery := make(fair.Lottery, n)
	err := forEach(ctx, opts, "orders of agents", n, n*in.M(), func(first int) (err error) {
		lottery[first].Probability = big.NewRat(1, int64(n))
		lottery[first].Allocation, err = allocate(first)
		return err
	})
	if err != nil {
		return nil, err
	}
	return lottery.Normalize(), nil
}
