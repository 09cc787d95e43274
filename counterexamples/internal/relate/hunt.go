package relate

import (
	"context"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/properties"
)

// The instances that a hunt tests at an effort of 1. It gets more where it is the only evidence.
const (
	triesBeyondProofs = 300
	triesAlone        = 1000
)

// hunt searches the least range that holds the open sizes.
func (q *question) hunt(ctx context.Context) error {
	q.done = true
	least, most := q.open[0], q.open[0]
	for _, s := range q.open {
		least = size{min(least.agents, s.agents), min(least.items, s.items)}
		most = size{max(most.agents, s.agents), max(most.items, s.items)}
	}
	opts := q.opts.hunt(properties.Between(least.agents, most.agents), properties.Between(least.items, most.items))
	if opts.Tries = q.opts.Effort * triesBeyondProofs; len(q.Proved) == 0 {
		opts.Tries = q.opts.Effort * triesAlone
	}
	result, err := huntWhileDecided(ctx, q.conjecture(), opts, q.opts.Effort)
	if numbers.IsUndefined(err) {
		return err
	}
	if err != nil { // The options were checked, but these sizes may hold no instance with whole values.
		q.Stopped, q.Detail = "no-hunt", err.Error()
		return nil
	}
	q.Tried = result.Tried - result.Undecided
	if found := result.Counterexample; found != nil {
		in := found.Document.Instance
		q.Counterexample, q.Smallest = q.huntReport(opts, result), q.provedBelow(size{in.N(), in.M()})
	}
	return nil
}

// huntWhileDecided is a hunt that ends once so many instances were too hard, since each takes about a second.
func huntWhileDecided(ctx context.Context, c hunt.Conjecture, opts hunt.Options, mostUndecided int64) (hunt.Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var last *hunt.Result // What a hunt does after it is told to stop depends on the clock.
	opts.Progress = func(r hunt.Result) {
		if last == nil && r.Counterexample == nil && r.Undecided >= mostUndecided {
			last = &r
			cancel()
		}
	}
	result, err := hunt.Hunt(ctx, c, opts)
	if last != nil {
		return *last, nil
	}
	return result, err
}

// huntReport is the report of a hunt that found a counterexample.
func (q *question) huntReport(opts hunt.Options, result hunt.Result) *report.Hunt {
	found := result.Counterexample
	r := &report.Hunt{
		Verdict: report.Counterexample, Conjecture: report.AboutImplication, Tried: result.Tried, Undecided: result.Undecided, Seed: opts.Seed,
		Range: q.opts.span(opts.Agents, opts.Items), Assume: opts.Assume, Partial: opts.Partial,
		Failure: found.Failure, Given: found.Given, Claims: found.Claims, Document: (*report.Document)(found.Document),
	}
	if found.Existence != nil {
		r.Conjecture, r.Existence = report.AboutExistence, &found.Existence.Existence
	}
	return r
}
