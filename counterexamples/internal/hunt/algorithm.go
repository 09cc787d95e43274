package hunt

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"strings"
	"sync"
	"time"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples/internal/hunt/program"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

var huntCheckOptions = certify.Options{Workers: 1}

// An algorithm fills in the outcome of c's document, or else c's Failure. Its error ends the hunt.
type algorithm func(ctx context.Context, c *Counterexample) error

// testAlgorithm sets h to hunt for an instance on which an algorithm breaks down or fails a claim.
func testAlgorithm(h *search, claims []fair.Claim, run algorithm) {
	test := func(ctx context.Context, in *fair.Instance, focus uint32) (verdict, error) {
		c := &Counterexample{Document: &document.Document{Instance: in, Claims: claims}}
		if err := errors.Join(run(ctx, c), ctx.Err()); err != nil {
			return verdict{}, err
		}
		if c.Failure == "" {
			if err := admissible(c.Document); err != nil {
				c.Failure, c.Detail = report.InvalidOutput, err.Error()
			}
		}
		if c.Failure != "" {
			c.Document = &document.Document{Instance: in, Claims: claims}
			return verdict{Failure: c}, nil
		}
		findings, err := certify.Check(ctx, in, c.Document.Outcome(), c.Document.Claims, huntCheckOptions)
		switch {
		case err != nil:
			return verdict{}, err
		case findings.Verdict == certify.Refuted:
			c.Failure, c.Claims = report.ClaimFails, findings.Claims
			return verdict{Failure: c}, nil
		}
		return verdict{Undecided: findings.Verdict == certify.Undecided, Margin: marginOf(findings.Claims, focus)}, nil
	}
	h.NewJudge = func() (judge, error) { return test, nil }
}

// admissible reports why a document's outcome cannot be held against its claims, if it cannot.
func admissible(d *document.Document) error {
	subject, err := evidence.NewSubject(d.Instance, d.Outcome())
	for k := 0; err == nil && k < len(d.Claims); k++ {
		err = subject.Admit(d.Claims[k])
	}
	return err
}

// marginOf grades the tightest case of one claim. Local search follows a single claim, since the least margin of all
// is stuck at 0 as soon as one of them is tight.
func marginOf(findings []evidence.Finding, focus uint32) *big.Rat {
	if focus == 0 || len(findings) == 0 {
		return nil
	}
	c := findings[focus%uint32(len(findings))].Evidence.Case
	if c == nil || c.Gets.Rat == nil || c.Owed.Rat == nil || c.Owed.Sign() == 0 {
		return nil
	}
	return rational.Quo(rational.Sub(c.Gets.Rat, c.Owed.Rat), rational.Add(rational.Abs(c.Gets.Rat), rational.Abs(c.Owed.Rat)))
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

func testFunc(h *search, conjecture Conjecture) {
	testAlgorithm(h, conjecture.Claims, func(ctx context.Context, c *Counterexample) error {
		guarded(c, func() error {
			outcome, err := conjecture.Func(ctx, c.Document.Instance)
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
	})
}

func testRule(h *search, conjecture Conjecture) error {
	rule, err := allocate.Lookup(conjecture.Rule)
	if err != nil {
		return err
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
	usable := false
	for n := space.Agents.Lo; n <= space.Agents.Hi && !usable; n++ {
		usable = h.Fits(n, space.Items.Hi) || h.Fits(n, space.Items.Lo)
	}
	if !usable || rule.Guarantees(space.Kind) == nil {
		return fmt.Errorf("no instance in the range will do: %w", rule.Fits(space.Plain(space.Agents.Hi, space.Items.Hi)))
	}
	testAlgorithm(h, conjecture.Claims, func(ctx context.Context, c *Counterexample) error {
		d, opts := c.Document, allocate.Options{Seed: seed, Workers: 1}
		if rule.Name() == "faithful" { // it rounds a fractional allocation, which the instance has to bring along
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
	})
	return nil
}

func testCommand(h *search, conjecture Conjecture, limit time.Duration) error {
	command, space := conjecture.Command, h.Space
	if strings.TrimSpace(command) == "" {
		return errors.New("the command is blank; give one such as \"python3 my_rule.py\"")
	}
	if err := program.Check(command); err != nil {
		return fmt.Errorf("cannot start the command %q: %w", command, err)
	}
	run := func(ctx context.Context, in *fair.Instance) (program.Result, error) {
		var input bytes.Buffer
		if err := document.Write(&input, &document.Document{Instance: in}); err != nil {
			return program.Result{}, err
		}
		return program.Run(ctx, command, input.Bytes(), limit)
	}
	h.Costly, h.Doubtful = true, func(c *Counterexample) bool { return c.Failure == report.Hang }
	testAlgorithm(h, conjecture.Claims, func(ctx context.Context, c *Counterexample) error {
		result, err := run(ctx, c.Document.Instance)
		if err != nil {
			return err
		}
		if result.Ending == program.NotFound {
			// The program may have chosen the shell's status itself. It has not, if a plain instance gets it too.
			plain, err := run(ctx, space.Plain(space.Agents.Lo, max(space.Items.Lo, min(space.Items.Hi, 1))))
			if err != nil {
				return err
			}
			if plain.Ending == program.NotFound {
				return fmt.Errorf("cannot start the command %q (%s): %q", command, plain.Status, strings.TrimSpace(plain.Errors))
			}
		}
		c.record(result, limit)
		return nil
	})
	return nil
}

// record takes in what a run of a command left.
func (c *Counterexample) record(result program.Result, limit time.Duration) {
	c.ErrorOutput = result.Errors
	switch result.Ending {
	case program.Crashed, program.NotFound:
		c.Failure, c.Detail = report.Crash, result.Status
	case program.Hung:
		c.Failure, c.Detail = report.Hang, fmt.Sprintf("no answer within %v", limit)
	case program.Flooded:
		c.Failure, c.Detail = report.InvalidOutput, fmt.Sprintf("more than %d MiB of output", program.MaxOutput>>20)
	case program.Finished:
		read, _, err := document.Read(bytes.NewReader(result.Output), "output", document.Options{Instance: c.Document.Instance})
		if err != nil {
			c.Failure, c.Detail = report.InvalidOutput, fmt.Sprintf("%v (it printed %.200q)", err, result.Output)
			return
		}
		c.Document.Allocation, c.Document.Lottery, c.Document.Fractional = read.Allocation, read.Lottery, read.Fractional
	}
}
