package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/explain"
)

type allocateCommand struct {
	input
	work
	rule, path string
	seed       uint64
	asJSON     bool
}

func newAllocateCommand() *cobra.Command {
	var c allocateCommand
	cmd := &cobra.Command{
		Use:   "allocate INSTANCE",
		Short: "Compute a fair lottery, and certify it",
		Long: `Allocate runs a rule and writes a document whose claims are the rule's
guarantees, having certified them. The default rule is bobw for goods, and
round-robin otherwise. "certify rules" lists them all.`,
		Example: `  certify allocate examples/estate.csv -o allocation.json
  certify allocate examples/chores.json --rule sesqui`,
		Args: oneFile,
		RunE: c.run,
	}
	c.input.register(cmd)
	c.work.register(cmd)
	ruleFlag(cmd, &c.rule, "use the rule with this `NAME`")
	cmd.Flags().Uint64Var(&c.seed, "seed", 1, "the seed `S` of a rule that draws at random")
	cmd.Flags().StringVarP(&c.path, "output", "o", "", "write the document to `FILE`, and not to standard output")
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *allocateCommand) run(cmd *cobra.Command, args []string) error {
	if c.path != "-" {
		if err := checkDocumentDestination(cmd, args[0], c.valuations); err != nil {
			return err
		}
	}
	source, err := c.load(cmd, args[0])
	if err != nil {
		return err
	}
	rule := allocate.Default(source.Instance)
	if cmd.Flags().Changed("rule") {
		if rule, err = allocate.Lookup(c.rule); err != nil {
			return err
		}
	}
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	line := startProgress(cmd, rule.Name())
	doc, err := orAbandon(ctx, source.Instance, func() (*document.Document, error) { return c.certified(ctx, rule, source, line) })
	line.stop()
	if err != nil {
		return undecidedIfStopped(ctx, err)
	}
	toFile := c.path != "" && c.path != "-"
	if toFile {
		if err := atomicfile.Write(c.path, func(w io.Writer) error { return document.Write(w, doc) }); err != nil {
			return err
		}
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Read %s\nRule %s gives a lottery over %s, certified: %s.\n",
		explain.Read(doc.Instance, nil), rule.Name(), explain.Count(len(doc.Lottery), "allocation"), listClaims(doc.Claims))
	if toFile && !c.asJSON {
		return nil
	}
	return document.Write(outputOf(cmd), doc)
}

// certified runs the rule, and returns its lottery only if every guarantee holds.
func (c *allocateCommand) certified(ctx context.Context, rule allocate.Rule, source *document.Document, line *progress) (*document.Document, error) {
	in := source.Instance
	result, err := rule.Run(ctx, in, allocate.Options{
		Seed: c.seed, Workers: c.workers, Fractional: source.Fractional,
		Progress: func(phase string, done, total int) {
			line.set(fmt.Sprintf("%s: %s, %d of %d", rule.Name(), phase, done, total))
		},
	})
	if err != nil {
		return nil, err
	}
	line.set("certifying the lottery")
	report, err := certify.Check(ctx, in, result.Lottery, result.Claims, certify.Options{Workers: c.workers})
	if err != nil {
		return nil, err
	}
	for _, f := range report.Claims {
		if f.Verdict == evidence.Fails {
			return nil, fmt.Errorf("%w: rule %s breaks its guarantee %s, so nothing was written: %s\nthis is a bug in certify; please report it with this input",
				statusRefuted, rule.Name(), f.Claim, explain.Finding(in, report, f))
		}
	}
	if report.Verdict != certify.Certified && errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	if report.Verdict != certify.Certified {
		return nil, fmt.Errorf("%w: the lottery was not certified in time, so nothing was written; raise --time-limit, or give 0 for none", statusUndecided)
	}
	doc := &document.Document{Title: source.Title, Source: source.Source, Note: source.Note, Instance: in, Lottery: result.Lottery, Claims: result.Claims}
	if rule.Name() == "faithful" {
		doc.Fractional = source.Fractional // every reader then checks the marginals
	}
	return doc, nil
}
