package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/rational"
)

type huntCommand struct {
	work
	claims, given         []string
	rule, command         string
	commandTimeout        time.Duration
	kind, path            string
	agents, items, values rangeFlag
	shard                 shardFlag
	seed                  uint64
	tries                 int64
	exhaustive, asJSON    bool
}

func newHuntCommand() *cobra.Command {
	c := huntCommand{agents: rangeFlag{2, 4}, items: rangeFlag{1, 8}, values: rangeFlag{0, 20}}
	cmd := &cobra.Command{
		Use:   "hunt",
		Short: "Look for a counterexample to a conjecture, and shrink it",
		Long: `Hunt tries to refute one of three kinds of conjecture:

  with --rule or --rule-cmd  this algorithm always meets the claims
  with --given               every complete allocation that meets the given
                             claims meets the claims
  with neither               a lottery that meets the claims always exists

A counterexample (exit status 1) is shrunk and certified. Finding none (0) proves
nothing, unless the report says that the whole range was searched. Ctrl-C keeps
the best found so far.

The program of --rule-cmd reads one instance document on its standard input, and
prints a document or a bare allocation. If it crashes, hangs or prints something
else, that is a counterexample too.`,
		Example: `  certify hunt --claim EFX --claim PO
  certify hunt --given EF1 --claim 1/2-MMS
  certify hunt --rule bobw --claim EF1 -o counterexample.json
  certify hunt --rule-cmd 'python3 examples/round_robin.py' --claim EF1 --agents 2 --items 4 --values 0..1
  certify hunt --claim EFX --agents 3 --items 1..5 --values 0..2 --exhaustive`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usageError(cmd, fmt.Errorf("hunt takes flags only, and got %q; put quotes around a claim or a command with spaces", args[0]))
			}
			return nil
		},
		RunE: c.run,
	}
	flags := cmd.Flags()
	c.register(cmd)
	claimFlag(cmd, &c.claims, "claim", "try to refute this `CLAIM`; repeat it for more (default, under --rule: its guarantees)")
	claimFlag(cmd, &c.given, "given", "assume this `CLAIM` of an allocation; repeat it for more")
	ruleFlag(cmd, &c.rule, "test the rule with this `NAME`")
	flags.StringVar(&c.command, "rule-cmd", "", "test the program that the shell command `CMD` runs")
	flags.DurationVar(&c.commandTimeout, "rule-timeout", 5*time.Second, "count it as a hang if that program takes this `DURATION` for one instance")
	flags.StringVar(&c.kind, "kind", "", "hunt among this `KIND`: goods, chores or mixed (default goods, or chores for a rule that needs them)")
	completeFlag(cmd, "kind", []string{"goods", "chores", "mixed"})
	flags.Var(&c.agents, "agents", "the number of agents, as one number or a `RANGE`")
	flags.Var(&c.items, "items", "the number of items, as one number or a `RANGE`")
	flags.Var(&c.values, "values", "the `RANGE` of the absolute values, which are whole")
	flags.Uint64Var(&c.seed, "seed", 1, "the seed `S` of the random instances")
	flags.Int64Var(&c.tries, "tries", 0, "stop after `N` instances, in all shards together (default no limit)")
	flags.BoolVar(&c.exhaustive, "exhaustive", false, "try every instance of the range in order, and nothing else")
	flags.Var(&c.shard, "shard", "run part `K/N` of the hunt, from 1/N to N/N; no instance is in two parts")
	flags.StringVarP(&c.path, "output", "o", "", "also write the counterexample, if there is one, to `FILE` as a document")
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *huntCommand) run(cmd *cobra.Command, _ []string) error {
	if err := c.checkFlags(cmd); err != nil {
		return err
	}
	conjecture := counterexamples.Conjecture{Rule: c.rule, Command: c.command}
	var errClaims, errGiven error
	conjecture.Claims, errClaims = fair.ParseClaims(c.claims...)
	conjecture.Given, errGiven = fair.ParseClaims(c.given...)
	kind, errKind := c.chosenKind(cmd)
	if err := errors.Join(errClaims, errGiven, errKind); err != nil {
		return err
	}
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	line, began := startProgress(cmd, "hunting"), time.Now()
	result, err := counterexamples.Hunt(ctx, conjecture, counterexamples.HuntOptions{
		Kind: kind, Agents: c.agents.between(), Items: c.items.between(), Values: c.values.between(),
		Seed: c.seed, Tries: c.tries, Exhaustive: c.exhaustive, Shard: c.shard.k, Shards: c.shard.n,
		Workers: c.workers, CommandTimeout: c.commandTimeout, RapidShrink: true,
		Progress: func(r counterexamples.HuntResult) { line.set(huntStatus(r, time.Since(began))) },
	})
	line.stop()
	if err != nil {
		return err
	}
	report := c.report(cmd, kind, result, ctx.Err())
	if !c.asJSON {
		outputOf(cmd).hunt(report, conjecture, result.Counterexample)
	} else if err := writeJSON(outputOf(cmd), report); err != nil {
		return err
	}
	if report.Document == nil {
		return nil
	}
	if c.path != "" {
		if err := atomicfile.Write(c.path, func(w io.Writer) error { return document.Write(w, report.Document) }); err != nil {
			return err
		}
	}
	return statusRefuted
}

// checkFlags refuses, before a long hunt, what only the command line can get wrong.
func (c *huntCommand) checkFlags(cmd *cobra.Command) error {
	changed := cmd.Flags().Changed
	switch {
	case changed("rule") && changed("rule-cmd") || changed("given") && (changed("rule") || changed("rule-cmd")):
		return usageError(cmd, errors.New("--rule, --rule-cmd and --given state different conjectures; give one of them"))
	case changed("rule") && c.rule == "" || changed("rule-cmd") && c.command == "":
		return errors.New(`--rule and --rule-cmd cannot be empty; "certify rules" lists the rules`)
	case len(c.claims) == 0 && c.rule == "":
		return usageError(cmd, errors.New("there is no claim to refute; give one, such as --claim 1/2-TPS"))
	case changed("rule-timeout") && (c.command == "" || c.commandTimeout <= 0):
		return errors.New("--rule-timeout goes with --rule-cmd, and must be positive")
	}
	return checkDestination(cmd, "output")
}

func (c *huntCommand) chosenKind(cmd *cobra.Command) (fair.Kind, error) {
	if cmd.Flags().Changed("kind") {
		return fair.ParseKind(c.kind)
	}
	if rule, err := allocate.Lookup(c.rule); err == nil && rule.Guarantees(fair.Goods) == nil {
		return fair.Chores, nil
	}
	return fair.Goods, nil
}

// huntStatus is the progress line.
func huntStatus(r counterexamples.HuntResult, elapsed time.Duration) string {
	if r.Counterexample != nil {
		in := r.Counterexample.Document.Instance
		return fmt.Sprintf("found a counterexample; shrinking it, now %d x %d", in.N(), in.M())
	}
	status := fmt.Sprintf("tried %d, %.0f a second", r.Tried, float64(r.Tried)/max(elapsed, time.Millisecond).Seconds())
	if r.Margin != nil {
		status += ", closest margin " + rational.Decimal(r.Margin, 4)
	}
	if r.Undecided > 0 {
		status += fmt.Sprintf(", %d undecided", r.Undecided)
	}
	return status
}

// report gathers the result. stopped is the error of the hunt's context.
func (c *huntCommand) report(cmd *cobra.Command, kind fair.Kind, result counterexamples.HuntResult, stopped error) *huntReport {
	r := &huntReport{
		header: header{reportFormat, "hunt"}, Verdict: noneFound, Tried: result.Tried, Seed: c.seed, Conjecture: aboutExistence,
		Undecided: result.Undecided, Margin: rational.Number{Rat: result.Margin}, Complete: result.Complete,
		Range:     huntRange{kind.String(), c.agents.String(), c.items.String(), c.values.String(), c.shard.String()},
		Reproduce: c.commandLine(cmd),
	}
	if len(c.given) > 0 {
		r.Conjecture = aboutImplication
	} else if c.rule != "" || c.command != "" {
		r.Conjecture = aboutAlgorithm
	}
	found := result.Counterexample
	switch {
	case found != nil && found.Minimal || result.Complete || stopped == nil:
	case errors.Is(stopped, context.DeadlineExceeded):
		r.Stopped = "time-limit"
	default:
		r.Stopped = "interrupt"
	}
	if found == nil {
		return r
	}
	r.Verdict, r.Failure, r.Detail, r.ErrorOutput = counterexample, found.Failure, found.Detail, found.ErrorOutput
	r.Claims, r.Given, r.Document = found.Claims, found.Given, found.Document
	if found.Existence != nil {
		r.Existence = &found.Existence.Existence
	}
	return r
}
