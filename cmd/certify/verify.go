package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/internal/text/textfile"
)

// A verification is what verify prints.
type verification struct {
	Verdict     report.Verdict     `json:"verdict"`
	Reason      string             `json:"reason,omitempty"`
	Statements  []report.Statement `json:"statements"`
	Definitions string             `json:"definitions,omitempty"`
	// These are given once a report is confirmed. Claims is the verdict of a report of check.
	Claims     string `json:"claims,omitempty"`
	Digest     string `json:"digest,omitempty"`
	Commitment string `json:"commitment,omitempty"`
}

type verifyCommand struct {
	work
	asJSON      bool
	memory      int64             // in MiB
	definitions *fair.Definitions // that the report carries
	report      report.Report     // the first; nil if it could not be read
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify REPORT.json...",
		Short: "Re-check a --json report from its evidence, without any solver",
		Long: `Verify re-checks the --json report of check, exists, hunt or prove, or the
reports of all the shards of one proof together. A proof file that a report
names must lie beside it. It checks no draw; "certify audit" does.

Exit status 0 means that every verdict is right, a refutation too; 1, that one is
wrong or unsupported; 3, that one is undecided, in the report or here.`,
		Example: `  certify check examples/lottery.json --json > report.json
  certify verify report.json`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return oneFile(cmd, args)
			}
			return nil
		},
		RunE: c.run,
	}
	c.registerTimeLimit(cmd)
	cmd.Flags().Int64Var(&c.memory, "memory", report.DefaultMemory>>20, "give up rather than hold more than about so many `MiB` beside the reports")
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, paths []string) error {
	if err := checkMemoryFlag(c.memory); err != nil {
		return err
	}
	reports := make([]report.Report, len(paths))
	for k, path := range paths {
		var err error
		reports[k], err = readReport(cmd, path)
		if errors.Is(err, report.ErrRejected) {
			return c.conclude(cmd, nil, err)
		}
		if err != nil {
			return err
		}
		if doc := report.DocumentOf(reports[k]); doc != nil && doc.Drawn != nil {
			return c.conclude(cmd, nil, fmt.Errorf(`%w: the result of a draw was put into the report, which cannot vouch for it; "certify audit" checks a result`, report.ErrRejected))
		}
	}
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	line := startProgress(cmd, "verifying the report")
	statements, err := verifyWithin(ctx, c.memory<<20, reports)
	line.stop()
	if err != nil && !errors.Is(err, report.ErrRejected) && !errors.Is(err, report.ErrUndecided) {
		return fmt.Errorf("%s: %w", sourceName(paths[0]), err)
	}
	if doc := report.DocumentOf(reports[0]); doc != nil && !c.asJSON {
		fmt.Fprintf(outputOf(cmd), "Read a report of %s on %s\n\n", reports[0].Command(), explain.Read(doc.Instance, doc.Outcome()))
	}
	c.report = reports[0]
	claims, assumptions := report.Defined(reports[0])
	c.definitions, _ = fair.DefinitionsOf(claims, assumptions...) // reading has checked them
	status := c.conclude(cmd, statements, err)
	if !c.asJSON {
		outputOf(cmd).definitionTexts(claims, assumptions)
	}
	return status
}

func verifyWithin(ctx context.Context, memory int64, reports []report.Report) ([]report.Statement, error) {
	ctx, cancel := watchMemory(ctx, memory)
	defer cancel()
	var in *fair.Instance
	if doc := report.DocumentOf(reports[0]); doc != nil {
		in = doc.Instance
	}
	statements, err := orAbandon(ctx, in, func() ([]report.Statement, error) { return report.VerifyWithin(ctx, memory, reports...) })
	if errors.Is(context.Cause(ctx), errMemory) && (errors.Is(err, errAbandoned) || errors.Is(err, report.ErrUndecided)) {
		return statements, fmt.Errorf("%w: %w", report.ErrUndecided, errMemory)
	}
	if errors.Is(err, errAbandoned) {
		return nil, fmt.Errorf("%w: there was no time to check the report", report.ErrUndecided)
	}
	return statements, err
}

// conclude prints the result of a check that ended in err, and returns the exit status.
func (c *verifyCommand) conclude(cmd *cobra.Command, statements []report.Statement, err error) error {
	v := verification{Verdict: report.VerdictOf(err), Statements: append([]report.Statement{}, statements...), Definitions: c.definitions.String()}
	if err != nil {
		v.Reason = err.Error()
	}
	if v.Verdict == report.Confirmed {
		if err := v.identify(c.report); err != nil {
			return err
		}
	}
	if !c.asJSON {
		outputOf(cmd).verification(v)
	} else if err := writeJSON(outputOf(cmd), v); err != nil {
		return err
	}
	return map[report.Verdict]error{report.Rejected: statusRefuted, report.Undecided: statusUndecided}[v.Verdict]
}

// identify notes what a confirmed report is about, so that it can be compared with what was published.
func (v *verification) identify(r report.Report) (err error) {
	doc := report.DocumentOf(r)
	switch check, isCheck := r.(*report.Check); {
	case isCheck:
		v.Claims, v.Digest = check.Verdict.String(), check.Digest
	case doc != nil && doc.Outcome() != nil:
		v.Digest, err = draw.Digest(doc.Instance, doc.Outcome())
	}
	if err == nil && doc != nil && doc.Draw != nil {
		v.Commitment, err = doc.Commitment()
	}
	return err
}

// readReport reads a report in any encoding that a shell may have given it.
func readReport(cmd *cobra.Command, path string) (r report.Report, err error) {
	err = open(cmd, path, func(source io.Reader, name string) error {
		text, err := textfile.Read(source)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		r, err = report.Read(strings.NewReader(text), os.DirFS(filepath.Dir(path)))
		if err == nil {
			return nil
		}
		if r = readHandMade(text); r != nil {
			warn(cmd, name+": certify did not write the report's document, so it is read as any input file is; see that it was read rightly")
			return nil
		}
		return fmt.Errorf("%s: %w", name, err)
	})
	return r, err
}

// readHandMade returns nil unless the text is a report of format 1 but for the form
// of its document. Other programs may write that format, with a document in any form.
func readHandMade(text string) report.Report {
	doc, rest, err := document.ReadEmbedded(strings.NewReader(text), "", "document")
	if err != nil || doc == nil {
		return nil
	}
	rewritten := bytes.NewBufferString(`{"document":`)
	if err := document.Write(rewritten, doc); err != nil {
		return nil
	}
	rewritten.WriteString(strings.Replace(string(rest), "{", ",", 1))
	r, err := report.Read(rewritten, nil)
	if err != nil {
		return nil
	}
	if format, _ := report.Format(r); format != 1 {
		return nil
	}
	return r
}

func (o *output) verification(v verification) {
	reason := explain.Safe(strings.Replace(v.Reason, string(v.Verdict)+": ", "", 1))
	switch {
	case v.Claims == evidence.Refuted.String():
		fmt.Fprintf(o, "%s: not every claim holds, as the report rightly says.\n", o.paint(red, "REFUTED"))
	case v.Verdict == report.Confirmed:
		fmt.Fprintf(o, "%s: every verdict in the report is right.\n", o.paint(green, "CONFIRMED"))
	case v.Verdict == report.Rejected:
		fmt.Fprintf(o, "%s: %s\n", o.paint(red, "REJECTED"), reason)
	default:
		fmt.Fprintf(o, "%s: %s\n", o.paint(yellow, "UNDECIDED"), reason)
	}
	rows := [][]string{{}}
	for _, s := range v.Statements {
		row := []string{string(s.Verdict), explain.Safe(s.Statement)}
		if s.Verdict != report.Undecided && s.Basis != "" {
			row = append(row, "by "+explain.Safe(string(s.Basis)))
		}
		rows = append(rows, row)
	}
	o.table(rows)
	if v.Digest != "" {
		fmt.Fprintln(o, "\nDigest:", v.Digest)
	}
	if v.Commitment != "" {
		fmt.Fprintln(o, "Commitment:", v.Commitment)
	}
}
