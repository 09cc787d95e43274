package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/cmd/certify/internal/export"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/argument"
	"github.com/certify-fair/certify/internal/text/explain"
)

// explaining holds the flags that ask why, and the argument that answers them.
type explaining struct {
	isAsked, inLaTeX bool
	argument         *argument.Argument // nil if none is asked for, or there is no refutation
}

func (f *explaining) registerExplain(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.isAsked, "explain", false, "set out a no as a case analysis, as short as can be found; with --json, the report holds that proof")
	cmd.Flags().BoolVar(&f.inLaTeX, "latex", false, "print only the instance and the explanation, in LaTeX")
}

func (f *explaining) checkExplainFlags(cmd *cobra.Command) error {
	if asJSON, _ := cmd.Flags().GetBool("json"); asJSON && f.inLaTeX {
		return usageError(cmd, errors.New("--latex and --json both take standard output; give one of them"))
	}
	return nil
}

// shorten gives an answer its shortest proof, if that is asked for. The document and the answer may be nil.
func (f *explaining) shorten(cmd *cobra.Command, doc *document.Document, e *evidence.Existence) (err error) {
	if !f.isAsked && !f.inLaTeX || doc == nil || e == nil || e.Evidence.Refutation == nil {
		return nil
	}
	defer startProgress(cmd, "shortening the proof").stop()
	f.argument, err = argument.Shorten(cmd.Context(), doc.Instance, e, doc.Claims, doc.Lottery)
	return err
}

// present prints a result as text, with the argument if there is one, or else its document in LaTeX.
// The document and the answer may be nil. The findings are those on its outcome.
func (f *explaining) present(cmd *cobra.Command, doc *document.Document, e *evidence.Existence, findings []evidence.Finding, text func(*output)) error {
	out := outputOf(cmd)
	if f.inLaTeX && doc != nil && (e == nil || e.Verdict != evidence.Unanswered) {
		return export.Argument(out, doc, statementsOf(doc, e, findings), f.argument)
	}
	if f.inLaTeX {
		fmt.Fprintln(cmd.ErrOrStderr(), "certify: there is no result to set in LaTeX")
	}
	out.argument = f.argument
	text(out)
	if f.argument != nil && e.Verdict == evidence.Exists {
		fmt.Fprint(out, "\nNo ratio is better. Suppose that one is.\n")
		out.cases()
	}
	return nil
}

// statementsOf says in sentences what a result shows.
func statementsOf(doc *document.Document, e *evidence.Existence, findings []evidence.Finding) (sentences []string) {
	switch {
	case e == nil:
		subject, err := evidence.NewSubject(doc.Instance, doc.Outcome())
		for k := 0; err == nil && k < len(findings); k++ {
			f, standings := findings[k], &evidence.Report{Agents: subject.Standings()}
			sentences = append(sentences, fmt.Sprintf("%s %s: %s.", explain.Claim(f.Claim), f.Verdict, explain.Finding(doc.Instance, standings, f)))
		}
		return sentences
	case e.Verdict == evidence.Impossible:
		return []string{"No " + subjectOf(e, doc.Claims) + " meets " + wantedOf(e, doc.Claims) + "."}
	case e.Maximize != nil:
		return []string{fmt.Sprintf("This lottery meets %s, and no lottery that meets the other claims has a better ratio of %s.", explain.Claims(doc.Claims), explain.Claim(*e.Maximize))}
	}
	return []string{"This lottery meets " + explain.Claims(doc.Claims) + "."}
}

// cases prints the argument, in numbered lines.
func (o *output) cases() {
	lines := o.argument.Lines(argument.Plain)
	if lines == nil {
		fmt.Fprintf(o, "The shortest proof that was found takes more than %d lines. With --json the report holds it.\n", argument.MostLines)
	}
	width := len(fmt.Sprint(len(lines)))
	for k, line := range lines {
		if !line.IsNote {
			fmt.Fprintf(o, "%*d. %s", width, k+1, strings.Repeat("  ", line.Depth))
		}
		fmt.Fprintln(o, line.Text)
	}
}
