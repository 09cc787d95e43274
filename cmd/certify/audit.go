package main

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/cmd/certify/internal/audit"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/textfile"
	"github.com/certify-fair/certify/internal/written"
)

type auditCommand struct {
	work
	published audit.Published
	lottery   string
	asJSON    bool
}

func newAuditCommand() *cobra.Command {
	var c auditCommand
	cmd := &cobra.Command{
		Use:   "audit RESULT.json --commitment HEX",
		Short: "Check that a result is the one that the announced draw gives",
		Long: `Audit checks the commitment, the claims, the seed and the allocation of a result
that "certify draw" wrote. It verifies a signature of drand offline. It cannot
know what an event drew: look that up, and give it to --seed.

Exit status 0 means that nothing is wrong; 1, that a check fails; 3, that a
claim stayed open, or that nothing is drawn yet. The result of a draw that was
not announced needs --lottery.`,
		Example: `  certify announce examples/lottery.json --event 'Lotto of 9 January 2027' --numbers 6 -o announced.json
  certify draw announced.json --seed '4 8 15 16 23 42' -o result.json
  certify audit result.json --lottery announced.json --seed '4 8 15 16 23 42'`,
		Args: oneFile,
		RunE: c.run,
	}
	c.register(cmd)
	parsedFlag(cmd, &c.published.Commitment, parseCommitment, "commitment", "the commitment, in `HEX`, that you had before the draw; or the digest, if it was not announced")
	parsedFlag(cmd, &c.published.Seed, notEmpty, "seed", "the `TEXT` that the source gave, as you have looked it up")
	parsedFlag(cmd, &c.lottery, notEmpty, "lottery", "the lottery's `FILE`, as you had it before the draw")
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

var commitmentForm = regexp.MustCompile(`^[0-9a-f]{64}$`)

func parseCommitment(text string) (string, error) {
	text = strings.ToLower(strings.Join(strings.Fields(text), ""))
	if !commitmentForm.MatchString(text) {
		return "", errors.New("a commitment is 64 hexadecimal digits; copy the whole of it")
	}
	return text, nil
}

// notEmpty refuses what is most often a shell variable that was never set, and would skip a check.
func notEmpty(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty; give some text, or leave the flag out")
	}
	return text, nil
}

func (c *auditCommand) run(cmd *cobra.Command, args []string) error {
	if args[0] == "-" && c.lottery == "-" {
		return errors.New("the result and --lottery cannot both come from standard input; name a file for one")
	}
	doc, err := readResult(cmd, args[0])
	if err != nil {
		return err
	}
	if c.lottery != "" {
		if c.published.Lottery, err = new(input).readDocument(cmd, c.lottery, document.Options{}); err != nil {
			return err
		}
	}
	result, err := audit.Run(doc, c.published, func(lottery *document.Document) (*evidence.Report, error) {
		r, err := c.findings(cmd, lottery)
		if err != nil {
			return nil, err
		}
		return &r.Report, nil
	})
	if err != nil {
		return fmt.Errorf("%s: %w", sourceName(args[0]), err)
	}
	if !c.asJSON {
		outputOf(cmd).audit(result)
	} else if err := writeJSON(outputOf(cmd), result); err != nil {
		return err
	}
	return map[audit.Verdict]error{audit.Failed: statusRefuted, audit.Undecided: statusUndecided}[result.Verdict]
}

// readResult reads the written form alone, in any encoding that a shell may have given it, so that no guess decides an audit.
func readResult(cmd *cobra.Command, path string) (doc *document.Document, err error) {
	err = open(cmd, path, func(source io.Reader, name string) error {
		text, err := textfile.Read(source)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		read, err := written.Read(text)
		if err != nil {
			return fmt.Errorf("%s: %w\naudit takes the .json file that \"certify draw\" wrote, unchanged", name, err)
		}
		doc = (*document.Document)(read)
		return nil
	})
	return doc, err
}

func (o *output) audit(r *audit.Result) {
	fmt.Fprintf(o, "%s\n\n", map[audit.Verdict]string{
		audit.Passed:     o.paint(green, "PASSED") + ": this is the result of the announced draw.",
		audit.Consistent: o.paint(yellow, "CONSISTENT") + ": nothing is wrong so far, but that proves little until you compare what is marked below.",
		audit.Undecided:  o.paint(yellow, "UNDECIDED") + ": nothing failed, but not everything could be checked.",
		audit.Failed:     o.paint(red, "FAILED") + ": do not accept this result.",
	}[r.Verdict])
	marks := map[audit.Verdict]string{
		audit.Passed: o.paint(green, "ok"), audit.Consistent: o.paint(yellow, "compare"), audit.Undecided: o.paint(yellow, "open"), audit.Failed: o.paint(red, "FAILS"),
	}
	var rows [][]string
	for _, step := range r.Steps {
		rows = append(rows, []string{marks[step.Verdict], step.Subject, step.Sentence})
	}
	o.table(rows)
	if r.Verdict == audit.Failed {
		return
	}
	doc := r.Lottery
	if r.Allocation != nil {
		fmt.Fprint(o, "\nThe result:\n")
		o.places = doc.Places
		o.allocation(doc.Instance, r.Allocation)
	}
	fmt.Fprintln(o, "\nNot checked: that the values are those that people stated, and any title, source or note.")
	if definitions, _ := fair.DefinitionsOf(doc.Claims); definitions != nil { // reading has checked them
		fmt.Fprint(o, "\nThe lottery defines notions itself. See that they say what their names suggest:\n\n")
		o.source(definitions.String(), "  ")
	}
}
