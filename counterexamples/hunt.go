package counterexamples

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"time"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/properties"
)

// A Conjecture is what [Hunt] tries to refute. With Claims alone it says that
// every instance has a lottery over complete allocations that meets them. At
// most one of the other fields may be set.
type Conjecture struct {
	Claims []fair.Claim

	// Given: every complete allocation that meets these claims meets Claims.
	Given []fair.Claim
	// Rule: the rule of this name, from package allocate, always meets Claims or,
	// if there are none, its own guarantees. Sizes that it does not fit are skipped.
	Rule string
	// Command: this shell command, given an instance document on its standard
	// input, always prints a document or a bare allocation that meets Claims.
	Command string
	// Func: this function always returns an outcome that meets Claims. An error
	// or a panic counts as a crash. It is called from many goroutines at once,
	// must not change the instance, and should return soon after ctx ends.
	Func func(ctx context.Context, in *fair.Instance) (fair.Outcome, error)
}

// HuntOptions says where and how to hunt. The zero value hunts among goods
// until the context ends.
type HuntOptions struct {
	// Kind is the kind of every instance tried: one of chores has a negative
	// value, and a mixed one has both signs.
	Kind fair.Kind
	// Agents, Items and Values bound the instances, while shrinking too. Values
	// are whole, and their absolute values are bounded. The defaults are 2..4,
	// 1..8 and 0..20.
	Agents, Items, Values properties.Range
	// Class narrows the instances, while shrinking too.
	Class fair.Class
	// Entitlements, if not nil, are those of every instance, and fix the number of agents.
	Entitlements []*big.Rat
	// Unequal gives each instance entitlements of its own, not all equal, and shrinks them. They
	// are whole numbers from 1 to the top of Values, or to 5 if that is more.
	Unequal bool

	// Seed chooses the random instances. It is also the seed of a Rule.
	Seed uint64
	// Tries is the most instances to test, in all shards together; 0 is no limit.
	Tries int64
	// Exhaustive tests the instances in order, small ones first, and no others.
	Exhaustive bool
	// Shard, from 1 to Shards, picks one part of the hunt. No instance is in two
	// parts. Both are 0 for the whole.
	Shard, Shards int
	// Workers is the number of tests that run at once; 0 means one for each
	// processor. No result depends on it.
	Workers int
	// CommandTimeout is how long a Command may take for one instance; 0 means 5 s.
	// A hang counts only if it happens again while no other test is running.
	CommandTimeout time.Duration
	// RapidShrink lets rapid shrink a failure that its generator found, before
	// the other shrinkers run. For that the hunt calls testing.Init, marks
	// flag.CommandLine as parsed and sets rapid's flags for a while, so leave
	// it off in a process that may be running rapid.Check.
	RapidShrink bool
	// Progress, if not nil, is told the state of the hunt now and then, on the
	// goroutine that called Hunt. It hears of each simpler counterexample and each new record.
	Progress func(HuntResult)
}

// A HuntResult is how far a hunt has come.
type HuntResult struct {
	// Counterexample is nil if none was found, which proves nothing unless Complete.
	Counterexample *Counterexample
	// Tried counts the tests up to the first failure; an instance may be met twice.
	Tried int64
	// Undecided counts those of them that a fixed amount of work did not settle.
	Undecided int64
	// Margin is the least (gets − owed)/(|gets| + |owed|) that local search met
	// without a failure, or nil. It is 0 where a claim holds with equality.
	Margin *big.Rat
	// Complete says that every instance of the range, or of the shard's part of it,
	// was tested and passed. Unless an algorithm was tested, one instance stood for
	// all that differ from it by changes that no claim minds, such as the order of items.
	Complete bool
	// Record is set by [HuntWorst] alone.
	Record *Record
}

// A Failure is the way in which an instance refutes a conjecture.
type Failure string

// The failures. The first two come with proof; the others are only observed.
const (
	NoLottery     Failure = "no-lottery"     // no lottery meets the claims
	ClaimFails    Failure = "claim-fails"    // the document's outcome fails a claim
	Crash         Failure = "crash"          // the algorithm ended in an error
	Hang          Failure = "hang"           // the command ran out of time
	InvalidOutput Failure = "invalid-output" // what it gave is no outcome for the instance and the claims
)

// A Counterexample is an instance that refutes a conjecture.
type Counterexample struct {
	Failure Failure
	// Document holds the instance, the claims and, for ClaimFails, the outcome.
	Document *document.Document
	// Minimal says that no step of shrinking keeps the failure. It is false if
	// the context ended first.
	Minimal bool

	// Existence is the proof of NoLottery.
	Existence *Existence
	// Claims and Given are the certifier's findings, for ClaimFails.
	Claims, Given []evidence.Finding
	// Detail describes one of the other failures. ErrorOutput is the end of what a
	// Command wrote to its standard error. Both may hold any bytes.
	Detail, ErrorOutput string
}

type (
	engine  = hunt.Hunt[Counterexample]
	verdict = hunt.Verdict[Counterexample]
	judge   = hunt.Judge[Counterexample]
)

// Hunt looks for a counterexample to a conjecture, and shrinks it. It draws on
// every small instance in turn, families with few types or with symmetries,
// rapid's generator and local search on the exact margin. Where a lottery is
// claimed to exist, it also searches on the number of admissible allocations,
// and has the prover and linear programs design instances.
//
// The hunt ends at the first failure, or when the tries or the range run out.
// The end of ctx is no error: the result has the simplest failure so far. Unless
// that cuts the work, the same conjecture and options give the same result.
func Hunt(ctx context.Context, c Conjecture, opts HuntOptions) (HuntResult, error) {
	h, err := newEngine(c, opts)
	if err != nil {
		return HuntResult{}, err
	}
	result, err := h.Run(ctx)
	return huntResult(result), err
}

// shrinkFrom tests an instance of the options' range, and shrinks and certifies it as [Hunt] does.
// It returns nil if the instance is no counterexample, or stays undecided.
func shrinkFrom(ctx context.Context, c Conjecture, opts HuntOptions, in *fair.Instance) (*Counterexample, error) {
	h, err := newEngine(c, opts)
	if err != nil {
		return nil, err
	}
	result, err := h.Shrink(ctx, in)
	return huntResult(result).Counterexample, err
}

func newEngine(c Conjecture, opts HuntOptions) (engine, error) {
	h, err := opts.engine()
	if err != nil {
		return h, err
	}
	if err := c.validate(h.Space); err != nil {
		return h, err
	}
	switch {
	case c.Rule != "":
		err = testRule(&h, c)
	case c.Command != "":
		err = testCommand(&h, c, cmp.Or(opts.CommandTimeout, 5*time.Second))
	case c.Func != nil:
		testFunc(&h, c)
	case len(c.Given) > 0:
		testImplication(&h, c)
	default:
		testExistence(&h, c.Claims)
	}
	h.NewJudge = checkingSizes(h.NewJudge, slices.Concat(c.Claims, c.Given))
	return h, err
}

func huntResult(r hunt.Result[Counterexample]) HuntResult {
	result := HuntResult{Tried: r.Tried, Undecided: r.Undecided, Margin: r.Closest, Complete: r.Exhausted && r.Undecided == 0}
	if r.Failure != nil {
		result.Counterexample = new(*r.Failure)
		result.Counterexample.Minimal = r.Minimal
	}
	return result
}

// The limits on options. Each shard draws about Shards instances for one that it owns.
const (
	maxHuntWorkers = 4096
	maxShards      = 100_000
)

func (o HuntOptions) engine() (engine, error) {
	span := func(r properties.Range, lo, hi int) hunt.Span {
		lo, hi, _ = cmp.Or(r, properties.Between(lo, hi)).Bounds()
		return hunt.Span{Lo: lo, Hi: hi}
	}
	agents := span(o.Agents, 2, 4)
	if n := len(o.Entitlements); n > 0 {
		agents = span(o.Agents, n, n)
	}
	space, err := hunt.Space{
		Kind: o.Kind, Agents: agents, Items: span(o.Items, 1, 8), Values: span(o.Values, 0, 20),
		Class: o.Class, Entitlements: o.Entitlements, Unequal: o.Unequal,
	}.Tightened()
	h := engine{
		Space: space,
		Alike: func(a, b *Counterexample) bool { return a.Failure == b.Failure },
		Seed:  o.Seed, Tries: o.Tries, Exhaustive: o.Exhaustive, RapidShrink: o.RapidShrink,
		Shard: max(o.Shard, 1), Shards: max(o.Shards, 1), Workers: cmp.Or(o.Workers, runtime.GOMAXPROCS(0)),
	}
	if o.Progress != nil {
		h.Progress = func(r hunt.Result[Counterexample]) { o.Progress(huntResult(r)) }
	}
	switch {
	case o.Tries < 0:
		return h, fmt.Errorf("%d tries: give a positive number, or 0 for no limit", o.Tries)
	case o.Workers < 0 || o.Workers > maxHuntWorkers:
		return h, fmt.Errorf("%d workers: give 1 to %d, or 0 for one for each processor", o.Workers, maxHuntWorkers)
	case o.CommandTimeout < 0:
		return h, fmt.Errorf("the command's time limit is %v: give a positive one", o.CommandTimeout)
	case (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards || o.Shards > maxShards):
		return h, fmt.Errorf("shard %d/%d: shards are numbered from 1/N to N/N, with N at most %d", o.Shard, o.Shards, maxShards)
	}
	return h, err
}

func (c Conjecture) validate(space hunt.Space) error {
	subjects := 0
	for _, set := range []bool{len(c.Given) > 0, c.Rule != "", c.Command != "", c.Func != nil} {
		if set {
			subjects++
		}
	}
	if subjects > 1 {
		return errors.New("a conjecture is about one algorithm or about given claims; choose one")
	}
	if len(c.Claims) == 0 && c.Rule == "" {
		return errors.New("there is no claim to refute; give one, such as \"1/2-TPS\"")
	}
	features := space.Plain(space.Agents.Hi, 0).Features()
	for _, claim := range slices.Concat(c.Claims, c.Given) {
		if err := cmp.Or(claim.DefinedFor(space.Kind), claim.DefinedWith(features...)); err != nil {
			return err
		}
	}
	return nil
}

// checkingSizes makes judges that end the hunt at a size for which a claim's ratio or parameters are not defined.
func checkingSizes(newJudge func() (judge, error), claims []fair.Claim) func() (judge, error) {
	return func() (judge, error) {
		test, err := newJudge()
		checked := map[[2]int]bool{}
		return func(ctx context.Context, in *fair.Instance, focus uint32) (verdict, error) {
			if size := [2]int{in.N(), in.M()}; !checked[size] {
				for _, claim := range claims {
					if err := claim.Validate(in); err != nil {
						return verdict{}, fmt.Errorf("%w; narrow the range of agents or items", err)
					}
				}
				checked[size] = true
			}
			return test(ctx, in, focus)
		}, err
	}
}
