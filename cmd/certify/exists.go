package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/text/explain"
)

type existsCommand struct {
	input
	work
	reporting
	counting
	explaining
	claims         []string
	maximize, path string
	goal           *fair.Claim // that of --maximize
	partial        bool
}

func newExistsCommand() *cobra.Command {
	var c existsCommand
	cmd := &cobra.Command{
		Use:   "exists INSTANCE",
		Short: "Decide whether any lottery meets a set of claims",
		Long: `Exists decides exactly whether some lottery over complete allocations meets
every --claim or, with none, the file's claims. Yes (exit status 0) comes with a
certified lottery, and no (1) with a proof that "certify verify" re-checks.

With --maximize it also finds the best ratio of one notion: the greatest for
goods, the least for chores. Under limits the allocations are the feasible ones.

With --explain a no is set out as a case analysis, and with --latex for a paper.
With --count it also counts the admissible allocations, those that meet the
ex-post claims, and with --list it writes them.`,
		Example: `  certify exists examples/estate.csv --claim 'ex-ante PS' --claim EF1 --claim 1/2-TPS
  certify exists examples/estate.csv --claim 'ex-ante EF' --maximize MMS --json
  certify exists examples/estate.csv --claim EF --claim 6/5-PS --explain
  certify exists examples/estate.csv --claim EFX --claim PO --list`,
		Args: oneFile,
		RunE: c.run,
	}
	c.input.register(cmd)
	c.work.register(cmd)
	claimFlag(cmd, &c.claims, "claim", "ask for this `CLAIM`, in place of the file's; repeat it for more")
	cmd.Flags().Func("maximize", "find the best ratio of this `NOTION`, such as MMS, EFX, PMMS or ex-ante PS", func(text string) error {
		if c.maximize != "" {
			return errors.New("only one notion can be maximized; give the others as --claim")
		}
		if c.maximize = text; text == "" {
			return errors.New("name a notion, such as MMS")
		}
		return nil
	})
	completeFlag(cmd, "maximize", maximizable())
	cmd.Flags().StringVarP(&c.path, "output", "o", "", "also write the lottery, if there is one, to `FILE` as a document")
	cmd.Flags().BoolVar(&c.partial, "partial", false, partialHelp)
	c.counting.register(cmd)
	c.registerExplain(cmd)
	c.reporting.register(cmd)
	return cmd
}

// maximizable lists the notions that take a ratio, and the shares among them ex ante too.
func maximizable() (names []string) {
	for _, d := range notion.List() {
		if len(d.RatioKinds) == 0 || d.Bound != "" || d.Pattern != nil || d.Timing&notion.ExPost == 0 {
			continue
		}
		names = append(names, d.Name)
		if d.IsShare && d.Timing&notion.ExAnte != 0 {
			names = append(names, "ex-ante "+d.Name)
		}
	}
	return names
}

func (c *existsCommand) run(cmd *cobra.Command, args []string) error {
	if c.path == "-" {
		return errors.New("the report goes to standard output, so -o needs a file; with --json the report holds the document")
	}
	if err := cmp.Or(checkDocumentDestination(cmd, c.sources(args[0])), c.checkProofFlag(cmd, c.sources(args[0])...), c.checkExplainFlags(cmd)); err != nil {
		return err
	}
	source, err := c.question(cmd, args[0])
	if err != nil {
		return err
	}
	return c.answer(cmd, source)
}

// answer decides the claims of a document, and prints the report.
func (c *existsCommand) answer(cmd *cobra.Command, source *document.Document) error {
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	e, err := c.decide(ctx, cmd, source)
	if err != nil {
		return err
	}
	doc := &document.Document{
		Title: source.Title, Source: source.Source, Note: explain.NoteOnInstance(source.Note),
		Instance: source.Instance, Places: source.Places, Lottery: e.Lottery, Claims: e.Claims, Definitions: source.Definitions,
	}
	if err := c.shorten(cmd, doc, &e.Existence); err != nil {
		return err
	}
	r := &report.Exists{Existence: e.Existence, Document: (*report.Document)(doc)}
	census, err := c.census(ctx, cmd, r, c.workers)
	if err != nil {
		return err
	}
	if c.asJSON {
		err = c.writeReport(cmd, r)
	} else {
		err = c.present(cmd, doc, &e.Existence, nil, func(out *output) {
			out.sayWhatWasRead(doc.Instance, nil)
			out.places = doc.Places
			out.existence(doc.Instance, e, source.Claims)
			if e.Verdict == evidence.Exists {
				out.leftovers(doc)
			}
			out.census(doc.Instance, census, c.partial)
		})
	}
	if err != nil {
		return err
	}
	switch {
	case e.Verdict == evidence.Impossible:
		return statusRefuted
	case e.Verdict != evidence.Exists:
		return statusUndecided
	case c.path != "":
		if err := saveDocument(c.path, doc); err != nil {
			return err
		}
	}
	if census != nil && census.Count == nil {
		return errUncounted
	}
	return nil
}

// question loads the instance, and settles which claims to ask about.
func (c *existsCommand) question(cmd *cobra.Command, path string) (*document.Document, error) {
	doc, err := c.loadWithClaims(cmd, path, c.claims)
	if err == nil && c.maximize != "" {
		c.goal = new(fair.Claim)
		*c.goal, err = c.definitions(doc).ParseClaim(c.maximize)
	}
	if err != nil || len(c.claims) > 0 {
		return doc, err
	}
	if share := c.goal; share != nil {
		doc.Claims = slices.DeleteFunc(doc.Claims, func(own fair.Claim) bool { return own.Notion() == share.Notion() && own.ExAnte() == share.ExAnte() })
	} else if len(doc.Claims) == 0 {
		return nil, usageError(cmd, errors.New("there is nothing to decide; give --claim or --maximize, such as --claim 'ex-ante PS' --claim EF1"))
	}
	if len(doc.Claims) > 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "certify: no --claim was given, so it takes the file's:", explain.Claims(doc.Claims))
	}
	return doc, nil
}

func (c *existsCommand) decide(ctx context.Context, cmd *cobra.Command, doc *document.Document) (*counterexamples.Existence, error) {
	defer startProgress(cmd, "searching the allocations").stop()
	options := counterexamples.ExistsOptions{Workers: c.workers, Partial: c.partial}
	unanswered := &counterexamples.Existence{Claims: doc.Claims}
	unanswered.Maximize, unanswered.Partial = c.goal, c.partial
	began := time.Now()
	e, err := orAbandon(ctx, doc.Instance, func() (*counterexamples.Existence, error) {
		if share := unanswered.Maximize; share != nil {
			return counterexamples.Maximize(ctx, doc.Instance, doc.Claims, *share, options)
		}
		return counterexamples.Exists(ctx, doc.Instance, doc.Claims, options)
	})
	if errors.Is(err, errAbandoned) {
		return unanswered, nil
	}
	if err != nil {
		return nil, err
	}
	return e, selfCheck(ctx, began, func(ctx context.Context) error { return e.Verify(ctx, doc.Instance, e.Claims, e.Lottery) })
}
