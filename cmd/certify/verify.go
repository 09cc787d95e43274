package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/explain"
)

// verifiers re-check the reports of each command, with package evidence alone.
// Each returns nil, an error that wraps evidence.ErrRejected or
// evidence.ErrUndecided, or another error for a malformed report.
var verifiers = map[string]func(context.Context, *verification) error{
	"check":  verifyCheck,
	"exists": verifyExists,
	"hunt":   verifyHunt,
}

// A verification is a report that is being re-checked.
type verification struct {
	doc  *document.Document // nil if the report has none
	rest []byte             // the report without its document

	Verdict    string      `json:"verdict"`
	Reason     string      `json:"reason,omitempty"`
	Statements []statement `json:"statements"`
}

// A statement is one thing that a report says, and what became of it.
type statement struct {
	Statement string         `json:"statement"`
	Basis     evidence.Basis `json:"basis"`
	Verdict   string         `json:"verdict"`
}

// record adds the result of checking one statement.
func (v *verification) record(text string, basis evidence.Basis, err error) {
	v.Statements = append(v.Statements, statement{text, basis, verificationWord(err)})
}

// recordFinding is a callback for evidence.Subject.VerifyReport.
func (v *verification) recordFinding(f evidence.Finding, err error) {
	v.record(fmt.Sprintf("%s: %s", f.Claim, f.Verdict), f.Basis, err)
}

func verificationWord(err error) string {
	switch {
	case err == nil:
		return "confirmed"
	case errors.Is(err, evidence.ErrUndecided):
		return "undecided"
	}
	return "rejected"
}

type verifyCommand struct {
	work
	asJSON bool
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify REPORT.json",
		Short: "Re-check a --json report from its evidence, without any solver",
		Long: `Verify re-checks the --json report of check, exists or hunt. Exit status 0 means
that every verdict in it is right, a refutation too; 1, that one is wrong or
unsupported; 3, that one is undecided, in the report or here.`,
		Example: `  certify check examples/lottery.json --json > report.json
  certify verify report.json`,
		Args: oneFile,
		RunE: c.run,
	}
	c.registerTimeLimit(cmd)
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, args []string) error {
	v, command, err := readReport(cmd, args[0])
	if err != nil {
		return err
	}
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	line := startProgress(cmd, "verifying the report")
	err = v.runVerifier(ctx, command)
	line.stop()
	var status error
	switch v.Verdict = verificationWord(err); {
	case errors.Is(err, evidence.ErrRejected):
		v.Reason, status = err.Error(), statusRefuted
	case errors.Is(err, evidence.ErrUndecided):
		v.Reason, status = err.Error(), statusUndecided
	case err != nil:
		return fmt.Errorf("%s: %w", sourceName(args[0]), err)
	}
	if !c.asJSON {
		v.print(outputOf(cmd), command)
	} else if err := writeJSON(outputOf(cmd), v); err != nil {
		return err
	}
	return status
}

// runVerifier works on a copy of v, which an abandoned verifier may go on changing.
func (v *verification) runVerifier(ctx context.Context, command string) error {
	var in *fair.Instance
	if v.doc != nil {
		in = v.doc.Instance
	}
	draft := *v
	statements, err := orAbandon(ctx, in, func() ([]statement, error) {
		err := verifiers[command](ctx, &draft)
		return draft.Statements, err
	})
	if errors.Is(err, errAbandoned) {
		return fmt.Errorf("%w: there was no time to check the report", evidence.ErrUndecided)
	}
	v.Statements = statements
	return err
}

func readReport(cmd *cobra.Command, path string) (v *verification, command string, err error) {
	v = &verification{Statements: []statement{}}
	if err := open(cmd, path, func(source io.Reader, name string) (err error) {
		v.doc, v.rest, err = document.ReadEmbedded(source, name, "document")
		return err
	}); err != nil {
		return nil, "", err
	}
	path = sourceName(path)
	var h header
	switch err := json.Unmarshal(v.rest, &h); {
	case h.Format > reportFormat:
		return nil, "", fmt.Errorf("%s: the report has format %d, and this release reads up to %d; install a newer certify", path, h.Format, reportFormat)
	case err != nil || h.Format < 1 || verifiers[h.Command] == nil:
		return nil, "", fmt.Errorf(`%s: this is no report, for want of a valid "format" and "command"; make one with the --json flag of check, exists or hunt`, path)
	}
	if key := foreignKey(v.rest); key != "" {
		return nil, "", fmt.Errorf("%s: %.40s is no key of a report; make the report with --json, and do not edit it", path, key)
	}
	return v, h.Command, nil
}

var (
	jsonString = regexp.MustCompile(`("(?:[^"\\]|\\.)*")\s*(:?)`)
	reportKey  = regexp.MustCompile(`^"[a-z0-9_]+"$`)
)

// foreignKey returns a key that is not in plain lower case, if there is one.
// encoding/json folds case, so "Verdict" could otherwise stand in, unseen, for "verdict".
func foreignKey(object []byte) string {
	for _, match := range jsonString.FindAllSubmatch(object, -1) {
		if len(match[2]) > 0 && !reportKey.Match(match[1]) {
			return string(match[1])
		}
	}
	return ""
}

// decodeReport reads the rest of a report, which may hold no field that would go unchecked.
func decodeReport[T any](v *verification, report *T) error {
	decoder := json.NewDecoder(bytes.NewReader(v.rest))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(report); err != nil {
		return fmt.Errorf("the report is malformed: %w; make it again with --json", err)
	}
	return nil
}

func verifyCheck(ctx context.Context, v *verification) error {
	report := checkReport{Report: new(certify.Report)}
	if err := decodeReport(v, &report); err != nil {
		return err
	}
	if v.doc == nil {
		return errors.New(`the report has no "document"; make it again with --json`)
	}
	if isEmpty(report.Report) {
		return fmt.Errorf("%w: the report gives no verdict to confirm", evidence.ErrUndecided)
	}
	subject, err := evidence.NewSubject(v.doc.Instance, v.doc.Outcome())
	if err != nil {
		return err
	}
	err = subject.VerifyReport(ctx, v.doc.Claims, report.Report, v.recordFinding)
	if !errors.Is(err, evidence.ErrRejected) && report.Digest != draw.Digest(v.doc.Instance, v.doc.Outcome()) {
		return fmt.Errorf("%w: the digest is not that of the document", evidence.ErrRejected)
	}
	return err
}

func (v *verification) print(out *output, command string) {
	if v.doc != nil {
		fmt.Fprintf(out, "Read a report of %s on %s\n\n", command, explain.Read(v.doc.Instance, v.doc.Outcome()))
	}
	reason := explain.Safe(strings.Replace(v.Reason, v.Verdict+": ", "", 1))
	switch v.Verdict {
	case "confirmed":
		fmt.Fprintf(out, "%s: every verdict in the report is right.\n", out.paint(green, "CONFIRMED"))
	case "rejected":
		fmt.Fprintf(out, "%s: %s\n", out.paint(red, "REJECTED"), reason)
	default:
		fmt.Fprintf(out, "%s: %s\n", out.paint(yellow, "UNDECIDED"), reason)
	}
	rows := [][]string{{}}
	for _, s := range v.Statements {
		row := []string{s.Verdict, explain.Safe(s.Statement)}
		if s.Verdict != "undecided" && s.Basis != "" {
			row = append(row, "by "+explain.Safe(string(s.Basis)))
		}
		rows = append(rows, row)
	}
	out.table(rows)
}
