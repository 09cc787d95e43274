// Package prover decides formulas of linear real arithmetic that have very many
// atoms and few unknowns, and writes proofs for package proof to check.
//
// The search is conflict-driven clause learning. Its theory is a simplex method
// in floating point that keeps only a basis of d × d, for d unknowns. Floats
// only propose: a lemma is used once it cancels in whole numbers, and a solution
// is believed once it holds in rational numbers.
//
// A search that lasts is split in two on its most active variable, and each
// half inherits all that was learnt. The splits depend on counted work alone, so
// the proof is the same for any number of workers.
package prover

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"
	"runtime"
	"slices"
	"sync"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/internal/effort"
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
	// Progress, if not nil, is told of each cube that ends. Calls do not overlap.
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

// Solve decides a formula. The end of ctx is no error: the status is then
// OutOfEffort, unless a solution is at hand.
func Solve(ctx context.Context, f *proof.Formula, opts Options) (Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	root := &cube{solver: newSolver(f, true)}
	root.solver.log.bytes = []byte(proof.Header)
	root.solver.theory.start = opts.Near
	t := &tree{Options: opts, cancel: cancel, proof: &Proof{root: root}, waiting: []*cube{root}}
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
		return Result{Status: Found, Solution: t.solution, Progress: t.progress}, t.proof.Close()
	case t.err != nil || t.unfinished:
		return Result{Progress: t.progress}, errors.Join(t.err, t.proof.Close())
	}
	return Result{Status: None, Proof: t.proof, Progress: t.progress}, nil
}

// shardSpread gives each shard at least 2^shardSpread cubes, since cubes differ much in difficulty.
const shardSpread = 3

// A cube is a node of the proof.
type cube struct {
	path     []byte // the side taken at each split
	solver   *solver
	held     int64 // the bytes that the solver was last seen to hold
	stop     context.CancelFunc
	segments []segment
	children []*cube
}

func (c *cube) before(other *cube) bool { return slices.Compare(c.path, other.path) < 0 }

// A tree hands out cubes, the leftmost first. Of two solutions it keeps the one further left.
type tree struct {
	Options
	shardDepth int
	cancel     context.CancelFunc
	proof      *Proof

	mutex            sync.Mutex
	changed          sync.Cond
	waiting, running []*cube
	held             int64
	progress         Progress
	found            *cube
	solution         []*big.Rat
	unfinished       bool
	err              error
}

func (t *tree) work(ctx context.Context) {
	var packer packer
	for {
		c, cubeCtx := t.take(ctx)
		if c == nil {
			return
		}
		before := c.solver.conflicts
		status, err := t.search(cubeCtx, c, &packer)
		t.finish(c, status, c.solver.conflicts-before, err)
	}
}

// take waits for a cube, and returns nil if no more will come.
func (t *tree) take(ctx context.Context) (*cube, context.Context) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for len(t.waiting) == 0 && len(t.running) > 0 {
		t.changed.Wait()
	}
	if len(t.waiting) == 0 {
		return nil, nil
	}
	c := t.waiting[0]
	t.waiting, t.running = t.waiting[1:], append(t.running, c)
	ctx, c.stop = context.WithCancel(ctx)
	return c, ctx
}

// search works on a cube until it is decided, split or stopped.
func (t *tree) search(ctx context.Context, c *cube, packer *packer) (Status, error) {
	s, meter := c.solver, effort.NewMeter(ctx, 0)
	if !t.owns(c.path) {
		s.log.bytes = append(s.log.bytes, proof.StepOpen)
		return None, t.proof.save(c, packer)
	}
	for c.children == nil {
		status, err := s.search(meter, s.conflicts+t.conflictsAt(len(c.path)))
		if err != nil || status == Found || status == OutOfEffort && meter.Out() {
			return status, err
		}
		if status == OutOfEffort && len(c.path) < proof.MaxDepth {
			c.split()
		}
		if err := t.proof.save(c, packer); err != nil || status == None {
			return status, err
		}
	}
	return OutOfEffort, nil
}

// conflictsAt returns how long a cube of some depth is searched before it is split.
func (t *tree) conflictsAt(depth int) int64 {
	if t.patience > 0 {
		return t.patience
	}
	if depth < t.shardDepth {
		return shardConflicts
	}
	return splitConflicts
}

// owns reports whether the shard has any part in a cube. The cubes at shardDepth are dealt out in turn.
func (t *tree) owns(path []byte) bool {
	if len(path) > t.shardDepth || t.shardDepth == 0 {
		return true
	}
	first, count := 0, 1<<(t.shardDepth-len(path))
	for k, side := range path {
		first += int(side) << (t.shardDepth - 1 - k)
	}
	toOwn := ((t.Shard-1-first)%t.Shards + t.Shards) % t.Shards
	return toOwn < count
}

// split gives c two children, if any variable is left open by its facts.
func (c *cube) split() {
	s := c.solver
	s.backtrack(0)
	l := s.choose()
	if l == noLit {
		return
	}
	s.log.split(l)
	for side, l := range []lit{l, l.Not()} {
		child := &cube{path: append(slices.Clone(c.path), byte(side)), solver: s.fork()}
		child.solver.assign(l, noRef)
		child.held = child.solver.size()
		c.children = append(c.children, child)
	}
}

// size is about the bytes that a solver holds and does not share.
func (s *solver) size() int64 {
	const perVariable, perWord = 150, 8 // a word of the arena, with its part of the watches
	return perVariable*int64(len(s.vars)) + perWord*int64(cap(s.arena))
}

func (t *tree) finish(c *cube, status Status, conflicts int64, err error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	defer t.changed.Broadcast()
	c.stop()
	t.running = slices.DeleteFunc(t.running, func(other *cube) bool { return other == c })
	t.waiting = append(t.waiting, c.children...)
	slices.SortFunc(t.waiting, func(a, b *cube) int { return slices.Compare(a.path, b.path) })
	t.held -= c.held
	for _, child := range c.children {
		t.held += child.held
	}
	t.progress.Conflicts += conflicts
	switch {
	case err != nil:
		t.fail(err)
	case status == None:
		t.progress.Settled += math.Ldexp(1, -len(c.path))
	case status == Found && (t.found == nil || c.before(t.found)):
		t.found, t.solution = c, c.solver.theory.solution
	case c.children == nil:
		t.unfinished = true
	case t.Memory > 0 && t.held > t.Memory:
		t.fail(ErrMemory)
	}
	c.solver = nil
	if t.found != nil {
		t.waiting = slices.DeleteFunc(t.waiting, t.found.before)
		for _, other := range t.running {
			if t.found.before(other) {
				other.stop()
			}
		}
	}
	if t.Progress != nil {
		t.Progress(t.progress)
	}
}

func (t *tree) fail(err error) {
	t.err = cmp.Or(t.err, err)
	t.cancel()
}
