package prover

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/internal/solve/effort"
)

// shardSpread gives each shard at least 2^shardSpread cubes, since cubes differ much in difficulty.
const shardSpread = 3

// A tree hands out cubes, the leftmost first. Of two that end the search, it keeps the one further left.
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
	found            *cube  // it has a solution, or is too hard
	status           Status // which of those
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
		status, err := t.search(cubeCtx, c, &packer)
		t.finish(c, status, err)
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
	packer.packed.Reset()
	if t.restore(c) {
		return None, nil
	}
	if !t.owns(c.path) {
		s.log.bytes = append(s.log.bytes, proof.StepOpen)
		return None, t.proof.save(c, packer)
	}
	splitAt := s.conflicts + t.conflictsAt(len(c.path))
	for {
		before, until := s.conflicts, s.conflicts+saveConflicts
		if before < splitAt {
			until = min(until, splitAt)
		}
		if t.Limit > 0 {
			until = min(until, before+t.Limit)
		}
		status, err := s.search(meter, until)
		total := t.advance(c, s.conflicts-before, int64(packer.packed.Len()))
		if err != nil || status == Found || status == OutOfEffort && meter.Out() {
			return status, err
		}
		if status == OutOfEffort && t.Limit > 0 && total >= t.Limit {
			return status, ErrLimit
		}
		if status == OutOfEffort && t.Conflicts > 0 && s.conflicts >= t.Conflicts {
			return TooHard, nil
		}
		if status == OutOfEffort && s.conflicts >= splitAt && len(c.path) < proof.MaxDepth {
			c.split()
		}
		if status == None || c.children != nil {
			return status, t.proof.save(c, packer)
		}
		if err := packer.pack(&s.log); err != nil {
			return OutOfEffort, err
		}
	}
}

// restore takes a cube from the journal, and reports whether it is there with all that is below it.
func (t *tree) restore(c *cube) bool {
	if t.proof.journal == nil {
		return false
	}
	closed := t.proof.journal.closed(c.name)
	if closed != nil {
		c.steps, c.children = closed.steps, closed.children
	}
	return closed != nil
}

// advance counts the work and the memory of a cube that is being searched, and returns the conflicts of all cubes.
func (t *tree) advance(c *cube, conflicts, packed int64) int64 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.progress.Conflicts += conflicts
	t.hold(c, c.solver.size()+packed)
	if t.Progress != nil {
		t.Progress(t.progress)
	}
	return t.progress.Conflicts
}

func (t *tree) hold(c *cube, bytes int64) {
	t.held += bytes - c.held
	c.held = bytes
	if t.Memory > 0 && t.held > t.Memory {
		t.fail(ErrMemory)
	}
}

// conflictsAt returns how long a cube of some depth is searched before it is split.
func (t *tree) conflictsAt(depth int) int64 {
	if t.patience > 0 {
		return t.patience
	}
	if depth < t.shardDepth {
		return shardConflicts
	}
	return splitConflicts << min(depth-t.shardDepth, splitDoublings)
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

func (t *tree) finish(c *cube, status Status, err error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	defer t.changed.Broadcast()
	c.stop()
	t.running = slices.DeleteFunc(t.running, func(other *cube) bool { return other == c })
	t.hold(c, 0)
	if status != None { // or else any children are closed too
		for _, child := range c.children {
			t.waiting = append(t.waiting, child)
			t.hold(child, child.solver.size())
		}
	}
	slices.SortFunc(t.waiting, func(a, b *cube) int { return slices.Compare(a.path, b.path) })
	switch {
	case err != nil:
		t.fail(err)
	case status == None:
		t.progress.Settled += math.Ldexp(1, -len(c.path))
	case status != OutOfEffort && (t.found == nil || c.before(t.found)):
		t.found, t.status, t.solution = c, status, c.solver.theory.solution
	case c.children == nil:
		t.unfinished = true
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
}

func (t *tree) fail(err error) {
	t.err = cmp.Or(t.err, err)
	t.cancel()
}

// A cube is a node of the proof.
type cube struct {
	path     []byte // the side taken at each split
	solver   *solver
	held     int64 // the bytes that the solver was last seen to hold
	stop     context.CancelFunc
	name     digest // in a journal
	steps    segment
	children []*cube
}

func (c *cube) before(other *cube) bool { return slices.Compare(c.path, other.path) < 0 }

// split gives c two children, if any variable is left open by its facts.
func (c *cube) split() {
	s := c.solver
	s.backtrack(0)
	l := s.splitter()
	if l == noLit {
		return
	}
	s.log.split(l)
	for side, l := range []lit{l, l.Not()} {
		child := &cube{path: append(slices.Clone(c.path), byte(side)), solver: s.fork()}
		child.solver.assign(l, noRef)
		c.children = append(c.children, child)
	}
}

// splitter returns the atom that has stood most in learnt clauses on both of its
// sides, as the theory's point has it, or noLit if the facts settle them all.
func (s *solver) splitter() lit {
	best, most := noLit, float32(-1)
	for l := lit(0); int(l) < len(s.met); l += 2 {
		score := float32(s.met[l]*s.met[l.Not()]) + (s.met[l]+s.met[l.Not()])/100
		if score > most && s.value[l] == 0 && s.shared[l.Var()] {
			best, most = l, score
		}
	}
	if best != noLit && !s.theory.holdsAtPoint(best) {
		return best.Not()
	}
	return best
}

// size is about the bytes that a solver holds and does not share.
func (s *solver) size() int64 {
	const perVariable, perWord = 150, 8 // a word of the arena, with its part of the watches
	return perVariable*int64(len(s.vars)) + perWord*int64(cap(s.arena))
}
