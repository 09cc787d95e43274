package hunt

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"sync"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/grade"
	"github.com/certify-fair/certify/properties"
)

var huntCheckOptions = certify.Options{Workers: 1}

// An algorithm fills in the outcome of c's document, or else c's Failure. Its error ends the hunt.
type algorithm func(ctx context.Context, c *Counterexample) error

// A test is a judge of the algorithm that it is given.
type test func(ctx context.Context, in *fair.Instance, focus uint32, run algorithm) (verdict, error)

// testAlgorithm sets h to hunt for an instance on which an algorithm breaks down, or fails a claim or the property.
func testAlgorithm(h *search, c Conjecture, opts Options) (err error) {
	space, run, test := h.Space.Space, funcAlgorithm(c.Func), claimsTest(c.Claims)
	if c.Rule != "" {
		run, err = ruleAlgorithm(h, c)
	}
	if c.Property != "" && err == nil {
		test, err = propertyTest(h, c.Property)
	}
	if c.Command != "" && err == nil {
		return useCommand(h, c.Command, space, test, opts)
	}
	h.NewJudge = func() (judge, error) {
		return func(ctx context.Context, in *fair.Instance, focus uint32) (verdict, error) {
			return test(ctx, in, focus, run)
		}, nil
	}
	return err
}

func claimsTest(claims []fair.Claim) test {
	return func(ctx context.Context, in *fair.Instance, focus uint32, run algorithm) (verdict, error) {
		c, err := apply(ctx, run, in, claims)
		if err != nil || c.Failure != "" {
			return verdict{Failure: c}, err
		}
		outcome := c.Document.Outcome()
		findings, err := certify.Check(ctx, in, outcome, c.Document.Claims, huntCheckOptions)
		switch {
		case err != nil:
			return verdict{}, err
		case findings.Verdict == certify.Refuted:
			c.Failure, c.Claims = report.ClaimFails, findings.Claims
			return verdict{Failure: c}, nil
		case findings.Verdict == certify.Undecided:
			return verdict{Undecided: true, Margin: grade.Claim(findings.Claims, focus)}, nil
		}
		return verdict{Margin: grade.Claim(findings.Claims, focus), LeftOut: grade.LeavesOut(in, outcome)}, nil
	}
}

// apply runs an algorithm. The result has a Failure, or else a document whose outcome can be held against its claims.
func apply(ctx context.Context, run algorithm, in *fair.Instance, claims []fair.Claim) (*Counterexample, error) {
	c := &Counterexample{Document: &document.Document{Instance: in, Claims: claims}}
	if err := errors.Join(run(ctx, c), ctx.Err()); err != nil {
		return nil, err
	}
	if c.Failure == "" {
		if err := admissible(c.Document); err != nil {
			c.Failure, c.Detail = report.InvalidOutput, err.Error()
		}
	}
	if c.Failure != "" {
		c.Document = &document.Document{Instance: in, Claims: claims}
	}
	return c, nil
}

// admissible reports why a document's outcome cannot be held against its claims, if it cannot.
func admissible(d *document.Document) error {
	subject, err := evidence.NewSubject(d.Instance, d.Outcome())
	for k := 0; err == nil && k < len(d.Claims); k++ {
		err = subject.Admit(d.Claims[k])
	}
	return err
}

// guarded runs an algorithm in this process, and records its error or its panic as a crash.
func guarded(c *Counterexample, run func() error) {
	defer func() {
		if reason := recover(); reason != nil {
			c.Failure, c.Detail = report.Crash, fmt.Sprint("panic: ", reason)
		}
	}()
	if err := run(); err != nil {
		c.Failure, c.Detail = report.Crash, err.Error()
	}
}

func funcAlgorithm(f func(context.Context, *fair.Instance) (fair.Outcome, error)) algorithm {
	return func(ctx context.Context, c *Counterexample) error {
		guarded(c, func() error {
			outcome, err := f(ctx, c.Document.Instance)
			switch outcome := outcome.(type) {
			case fair.Allocation:
				c.Document.Allocation = outcome
			case fair.Lottery:
				c.Document.Lottery = outcome
			case fair.Fractional:
				c.Document.Fractional = outcome
			}
			return err
		})
		return nil
	}
}

// ruleAlgorithm also keeps h to the sizes that the rule fits.
func ruleAlgorithm(h *search, conjecture Conjecture) (algorithm, error) {
	rule, err := allocate.Lookup(conjecture.Rule)
	if err != nil {
		return nil, err
	}
	space, seed := h.Space, h.Seed
	var sizes sync.Map
	h.Fits = func(n, m int) bool {
		fits, known := sizes.Load([2]int{n, m})
		if !known {
			fits = rule.Fits(space.Plain(n, m)) == nil
			sizes.Store([2]int{n, m}, fits)
		}
		return fits.(bool)
	}
	if !someSizeFits(h) || rule.Guarantees(space.Kind) == nil {
		return nil, fmt.Errorf("no instance in the range will do: %w", rule.Fits(space.Plain(space.Agents.Hi, space.Items.Hi)))
	}
	rounds := rule.Name() == "faithful" // it rounds a fractional allocation, which the instance has to bring along
	if rounds && conjecture.Property != "" {
		return nil, errors.New("rule faithful keeps the expected values of the fractional allocation that it is given; test the rule that makes that")
	}
	return func(ctx context.Context, c *Counterexample) error {
		d, opts := c.Document, allocate.Options{Seed: seed, Workers: 1}
		if rounds {
			opts.Fractional = properties.Fractionals(d.Instance).Example(int(crc32.ChecksumIEEE(fmt.Append(nil, seed, d.Instance.Values)) >> 1))
		}
		guarded(c, func() error {
			result, err := rule.Run(ctx, d.Instance, opts)
			if d.Lottery = result.Lottery; len(d.Claims) == 0 {
				d.Claims = result.Claims
			}
			return err
		})
		return nil
	}, nil
}

// someSizeFits tries each number of agents with the fewest items and with the most.
func someSizeFits(h *search) bool {
	for n := h.Space.Agents.Lo; n <= h.Space.Agents.Hi; n++ {
		if h.Fits(n, h.Space.Items.Hi) || h.Fits(n, h.Space.Items.Lo) {
			return true
		}
	}
	return false
}
