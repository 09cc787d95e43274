package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/internal/text/phrase"
)

type readCommand struct {
	input
	asJSON bool
}

func newReadCommand() *cobra.Command {
	var c readCommand
	cmd := &cobra.Command{
		Use:   "read FILE",
		Short: "Show how a file is read, before anything depends on it",
		Long: `Read takes every input flag. It prints the role of each row and column of a
table, with the reason, and what the first people stated. With --json it prints
the document, which every other command takes with no flags.`,
		Example: `  certify read examples/wishes.csv --item-table examples/seats.csv --item-capacity seats
  certify read examples/estate.csv --json`,
		Args: oneFile,
		RunE: c.run,
	}
	c.register(cmd)
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *readCommand) run(cmd *cobra.Command, args []string) error {
	var parts []document.Part
	if !c.asJSON {
		c.parts = &parts
	}
	doc, err := c.load(cmd, args[0])
	if err != nil {
		return err
	}
	out := outputOf(cmd)
	if c.asJSON {
		return document.Write(out, doc)
	}
	out.sayWhatWasRead(doc.Instance, doc.Outcome())
	out.roles(parts)
	out.firstPeople(doc)
	return nil
}

// roles prints a table of the parts of each file.
func (o *output) roles(parts []document.Part) {
	for len(parts) > 0 {
		file, rows := parts[0].File, [][]string{{"Where", "Headed", "Role", "Why"}}
		for ; len(parts) > 0 && parts[0].File == file; parts = parts[1:] {
			header := parts[0].Header
			if header != "" {
				header = phrase.Quote(header)
			}
			rows = append(rows, []string{parts[0].Where, header, parts[0].Role, parts[0].Reason})
		}
		if fmt.Fprintln(o); file != "" {
			fmt.Fprintf(o, "In %s:\n", explain.Safe(file))
		}
		o.table(rows)
	}
}

// firstPeople prints what the first few agents stated.
func (o *output) firstPeople(doc *document.Document) {
	const people, items = 5, 8
	in, b := doc.Instance, doc.Instance.Bounds()
	var rows [][]string
	for i, name := range in.Agents[:min(in.N(), people)] {
		stated := explain.Stated(in, doc.Places, i, items)
		var entries []string
		for _, s := range stated {
			entries = append(entries, s.Label+": "+s.Items)
		}
		if barred := b.AgentConflicts[i]; len(barred) > 0 {
			entries = append(entries, "may not get: "+explain.SomeItems(in, barred))
		}
		if in.Has(fair.FeatureEntitlements) {
			entries = slices.Insert(entries, 0, "entitled to "+explain.Fraction(in.Weights()[i]))
		}
		rows = append(rows, []string{explain.Safe(name), strings.Join(entries, "; ")})
	}
	if in.N() > people {
		rows = append(rows, []string{fmt.Sprintf("and %d more", in.N()-people)})
	}
	fmt.Fprint(o, "\nWhat they stated:\n")
	o.table(rows)
}
