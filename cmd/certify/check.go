package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/cmd/certify/internal/page"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/explain"
)

type checkCommand struct {
	input
	work
	claims      []string
	all, asJSON bool
	html        string
}

// A checkReport is what check prints with --json.
type checkReport struct {
	header
	*certify.Report
	Digest   string             `json:"digest"`
	Document *document.Document `json:"document"`
}

func newCheckCommand() *cobra.Command {
	var c checkCommand
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Check claims about an allocation or a lottery (the default command)",
		Long: `Check decides each claim in the file, or each --claim in their place. With
neither, it takes the defaults for the kind of instance, and says so.

A claim is [ex-ante] [RATIO-]NAME or "support <= EXPR". The names are PS, TPS,
MMS, APS, Prop1, EF, EF1, EFX, EFX+, EF11, half-fair, PO, fPO, fNSW, complete
and faithful.`,
		Example: `  certify check examples/lottery.json
  certify check examples/lottery.json --claim EF1 --claim 'n/(2n-1)-TPS'
  certify check examples/lottery.json --all --json
  certify check examples/lottery.json --html report.html`,
		Args: oneFile,
		RunE: c.run,
	}
	c.input.register(cmd)
	c.work.register(cmd)
	claimFlag(cmd, &c.claims, "claim", "check this `CLAIM` in place of the file's; repeat it for more")
	cmd.Flags().BoolVar(&c.all, "all", false, "add a scorecard of every other property and best ratio")
	cmd.Flags().StringVar(&c.html, "html", "", "also write a page for participants to `FILE`")
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func jsonFlag(cmd *cobra.Command, target *bool) {
	cmd.Flags().BoolVar(target, "json", false, "print one JSON object and nothing else")
}

// claimFlag adds a repeatable flag whose values complete to the names of claims.
func claimFlag(cmd *cobra.Command, target *[]string, name, usage string) {
	cmd.Flags().StringArrayVar(target, name, nil, usage)
	var names []string
	for _, notion := range fair.Notions() {
		names = append(names, string(notion))
	}
	completeFlag(cmd, name, names)
}

func completeFlag(cmd *cobra.Command, name string, words []string) {
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c *checkCommand) run(cmd *cobra.Command, args []string) error {
	if err := checkDestination(cmd, "html", args[0], c.valuations); err != nil {
		return err
	}
	doc, err := c.subject(cmd, args[0])
	if err != nil {
		return err
	}
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	digests := make(chan string, 1)
	go func() { digests <- draw.Digest(doc.Instance, doc.Outcome()) }()
	line := startProgress(cmd, "checking the claims")
	report, err := c.decide(ctx, doc)
	line.stop()
	if err != nil {
		return err
	}
	digest, out := <-digests, outputOf(cmd)
	if c.all && report.Scorecard == nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "certify: warning: there was no time for the scorecard; raise --time-limit")
	}
	if c.html != "" && isEmpty(report) {
		fmt.Fprintln(cmd.ErrOrStderr(), "certify: warning: there are no figures to show, so no page was written; raise --time-limit")
	} else if c.html != "" {
		if err := atomicfile.Write(c.html, func(w io.Writer) error { return page.Write(w, doc, report, digest) }); err != nil {
			return err
		}
	}
	if c.asJSON {
		if err := writeJSON(out, checkReport{header{reportFormat, "check"}, report, digest, doc}); err != nil {
			return err
		}
	} else {
		out.sayWhatWasRead(doc.Instance, doc.Outcome())
		out.report(doc.Instance, report)
		fmt.Fprintln(out, "\nDigest:", digest)
	}
	return statusOf(report)
}

// decide checks the claims apart from the scorecard, so that a scorecard that
// has to be abandoned cannot change the verdict.
func (c *checkCommand) decide(ctx context.Context, doc *document.Document) (*certify.Report, error) {
	check := func(claims []fair.Claim, scorecard bool) (*certify.Report, error) {
		return orAbandon(ctx, doc.Instance, func() (*certify.Report, error) {
			return certify.Check(ctx, doc.Instance, doc.Outcome(), claims, certify.Options{Workers: c.workers, Scorecard: scorecard})
		})
	}
	report, err := check(doc.Claims, false)
	if errors.Is(err, errAbandoned) {
		return emptyReport(doc.Claims), nil
	}
	if err != nil || !c.all {
		return report, err
	}
	rest, err := check(nil, true)
	if errors.Is(err, errAbandoned) {
		return report, nil
	}
	if err != nil {
		return nil, err
	}
	report.Scorecard = slices.DeleteFunc(rest.Scorecard, func(extra evidence.Finding) bool {
		return slices.ContainsFunc(report.Claims, func(f evidence.Finding) bool {
			return f.Claim.String() == extra.Claim.String() && (!f.Claim.Notion().IsShare() || f.Evidence.BestRatio.Rat != nil)
		})
	})
	return report, nil
}

// emptyReport leaves every claim undecided, and gives no figure.
func emptyReport(claims []fair.Claim) *certify.Report {
	report := &certify.Report{Agents: []evidence.Standing{}}
	for _, claim := range claims {
		report.Claims = append(report.Claims, evidence.Finding{Claim: claim, Basis: evidence.Search})
	}
	return report
}

// isEmpty recognises what emptyReport returns.
func isEmpty(report *certify.Report) bool {
	return report.Verdict == certify.Undecided && len(report.Agents)+len(report.Scorecard) == 0 &&
		!slices.ContainsFunc(report.Claims, func(f evidence.Finding) bool { return f.Verdict != evidence.Undecided })
}

// subject loads a document with an outcome, and settles which claims to check.
func (c *checkCommand) subject(cmd *cobra.Command, path string) (*document.Document, error) {
	claims, err := fair.ParseClaims(c.claims...)
	if err != nil {
		return nil, err
	}
	doc, err := c.load(cmd, path)
	if err != nil {
		return nil, err
	}
	if doc.Outcome() == nil {
		return nil, fmt.Errorf(`%s: there is an instance but nothing to check; add an "allocation" or a "lottery", or compute one with "certify allocate"`, sourceName(path))
	}
	if len(claims) > 0 {
		doc.Claims = claims
	} else if len(doc.Claims) == 0 {
		doc.Claims = certify.DefaultClaims(doc.Instance.Kind(), doc.Outcome())
		noteDefaults(cmd.ErrOrStderr(), doc.Claims)
	}
	return doc, nil
}

func noteDefaults(w io.Writer, claims []fair.Claim) {
	fmt.Fprintf(w, "certify: no claims were given, so it checks the defaults: %s\n", listClaims(claims))
}

func listClaims(claims []fair.Claim) string {
	texts := make([]string, len(claims))
	for k, claim := range claims {
		texts[k] = explain.Claim(claim)
	}
	return strings.Join(texts, ", ")
}

func statusOf(report *certify.Report) error {
	switch report.Verdict {
	case certify.Certified:
		return nil
	case certify.Refuted:
		return statusRefuted
	}
	return statusUndecided
}
