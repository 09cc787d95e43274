// Package prover decides formulas of linear real arithmetic that have very many
// atoms and few unknowns, and writes proofs for package proof to check.
//
// The search is conflict-driven clause learning. Its theory is a simplex method
// in floating point that keeps only a basis of d × d, for d unknowns, and scans the
// asserted rows; where no atom mixes agents, each has a basis of her own. Floats
// only propose: a lemma is used once it cancels in whole numbers, and a solution
// is believed once it holds in rational numbers.
//
// A search that lasts is split in two on an atom that its clauses use much, and each
// half inherits all that was learnt. The splits depend on counted work alone, so
// the proof is the same for any number of workers, and a [Journal] can carry it
// from one run to the next. [SolveLazily] is for formulas with too many clauses.
package prover

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"math/bits"
	"runtime"
	"sync"

	"github.com/certify-fair/certify/certify/evidence/proof"
)

// Options tunes [Solve].
type Options struct {
	// Workers is the number of cubes that are searched at once; 0 means one for each processor.
	Workers int
	// Shard, from 1 to Shards, picks a part of the cubes. Both are 0 for all.
	Shard, Shards int
	// Memory is about the most bytes that the searches may hold; 0 is no limit.
	Memory int64
	// Near, if not nil, is the point at which the search begins.
	Near []*big.Rat
	// First are literals that are tried, one at a time, before any other decision.
	First []proof.Lit
	// Shorten has the search drop each literal that implies another of its clause. That pays where many values are 0.
	Shorten bool
	// Conflicts, if not 0, is the most on the way to any one cube. Beyond it the status is TooHard.
	Conflicts int64
	// Limit, if not 0, is the most conflicts in all. Beyond it the error is ErrLimit. With several workers, whether it is reached may vary.
	Limit int64
	// Journal, if not nil, keeps the cubes that are done with, and gives those that an earlier run has closed.
	Journal *Journal
	// Progress, if not nil, is told the state of the search now and then. Calls do not overlap.
	Progress func(Progress)

	patience int64 // if not 0, the conflicts before every split
}

// Progress is how far a search has come.
type Progress struct {
	Conflicts int64
	// Settled is the share of the cubes that are done with, where each split halves a share.
	Settled float64
}

// A Result is the end of a search.
type Result struct {
	Status Status
	// Solution has a number for each unknown, after Found.
	Solution []*big.Rat
	// Proof is there after None, which for a shard speaks only of its part. The caller closes it.
	Proof *Proof
	Progress
}

// ErrMemory says that a search needs more memory than it may take.
var ErrMemory = errors.New("the search needs more memory than it may take")

// ErrLimit says that a search needs more conflicts than it may take.
var ErrLimit = errors.New("the search needs more conflicts than it may take")

// Solve decides a formula. The end of ctx is no error: the status is then
// OutOfEffort, unless a solution is at hand.
func Solve(ctx context.Context, f *proof.Formula, opts Options) (Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	root := &cube{solver: newSolver(f, true)}
	root.solver.log.bytes = []byte(proof.Header)
	root.solver.theory.start, root.solver.first, root.solver.shortens = opts.Near, opts.First, opts.Shorten
	t := &tree{Options: opts, cancel: cancel, proof: &Proof{root: root, journal: opts.Journal}, waiting: []*cube{root}}
	if opts.Conflicts > 0 {
		t.proof.journal = nil
	}
	if t.proof.journal != nil {
		root.name = rootName(f, opts.Shard, opts.Shards)
	}
	t.changed.L = &t.mutex
	if opts.Shards > 1 {
		t.shardDepth = bits.Len(uint(opts.Shards-1)) + shardSpread
	}
	var workers sync.WaitGroup
	for range cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)) {
		workers.Go(func() { t.work(ctx) })
	}
	workers.Wait()
	switch {
	case t.found != nil:
		return Result{Status: t.status, Solution: t.solution, Progress: t.progress}, t.proof.Close()
	case t.err != nil || t.unfinished:
		return Result{Progress: t.progress}, errors.Join(t.err, t.proof.Close())
	}
	return Result{Status: None, Proof: t.proof, Progress: t.progress}, nil
}
