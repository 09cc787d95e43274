package relate

import (
	"context"
	"slices"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples/internal/hunt"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/properties"
)

// The work of a hunt at an effort of 1.
const (
	existenceTries = 300 // in all the open sizes together
	// To test an implication on one instance may take every allocation. So a size gets the tries that
	// so many allocations allow, within these bounds, and none if that is too few.
	huntedAllocations     = 60_000
	mostTries, leastTries = 100, 10
)

// hunt searches the smallest open size for an implication, and all of them together for existence.
func (q *question) hunt(ctx context.Context) error {
	o := q.opts
	slices.SortFunc(q.unhunted, o.compare)
	taken, tries := q.unhunted, o.Effort*existenceTries
	if len(q.Given) > 0 {
		taken, tries = taken[:1], min(o.Effort*mostTries, o.Effort*huntedAllocations/o.allocations(taken[0]))
	}
	if q.unhunted = q.unhunted[len(taken):]; tries < leastTries && (len(q.Proved) > 0 || q.Tried > 0) {
		q.unhunted = nil
		return nil
	}
	opts := o.hunt(hull(taken))
	opts.Tries = max(tries, leastTries)
	result, err := huntWhileDecided(ctx, q.conjecture(), opts, o.Effort)
	if numbers.IsUndefined(err) {
		return err
	}
	if err != nil { // The options were checked, but these sizes may hold no instance with whole values.
		q.Stopped, q.Detail = "no-hunt", err.Error()
		return nil
	}
	q.Tried += result.Tried - result.Undecided
	if result.Undecided >= o.Effort {
		q.unhunted = nil
	}
	if found := result.Counterexample; found != nil {
		in := found.Document.Instance
		q.Counterexample, q.Smallest = q.huntReport(opts, result), q.provedBelow(size{in.N(), in.M()})
	}
	return nil
}

// hull returns the least ranges that hold some sizes.
func hull(sizes []size) (agents, items properties.Range) {
	least, most := sizes[0], sizes[0]
	for _, s := range sizes {
		least = size{min(least.agents, s.agents), min(least.items, s.items)}
		most = size{max(most.agents, s.agents), max(most.items, s.items)}
	}
	return properties.Between(least.agents, most.agents), properties.Between(least.items, most.items)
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
