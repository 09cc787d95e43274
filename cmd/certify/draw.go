package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/cmd/certify/internal/export"
	"github.com/certify-fair/certify/cmd/certify/internal/seed"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

type drawCommand struct {
	input
	work
	handouts   handouts
	seed, path string
	asJSON     bool
}

func newDrawCommand() *cobra.Command {
	c := drawCommand{input: input{needsDraw: true}}
	cmd := &cobra.Command{
		Use:   "draw FILE --seed TEXT",
		Short: "Draw one allocation of a lottery, in a way that anyone can repeat",
		Long: `Draw picks one allocation with exactly the lottery's probabilities, from SHA-256
of the seed and the document's digest. After "certify announce", the seed is the
round's signature or the event's numbers, in any spelling, and "certify audit"
checks the result. Otherwise it is any text, taken byte for byte, and whoever
chooses it can choose the result.`,
		Example: `  certify announce examples/lottery.json --event 'Lotto of 9 January 2027' --numbers 6 -o announced.json
  certify draw announced.json --seed '4 8 15 16 23 42' -o result.json --html result.html --slips slips
  certify draw examples/lottery.json --seed 'any text' -o result.xlsx`,
		Args: oneFile,
		RunE: c.run,
	}
	c.input.register(cmd)
	c.work.register(cmd)
	cmd.Flags().StringVar(&c.seed, "seed", "", "the `TEXT` that the announced source gave; with none announced, any text")
	cmd.Flags().StringVarP(&c.path, "output", "o", "", "also write the result to `OUT`: a .json document, or a table as by \"certify export\"")
	c.handouts.register(cmd)
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *drawCommand) run(cmd *cobra.Command, args []string) error {
	// An empty seed is most often a shell variable that was never set.
	if c.seed == "" || !utf8.ValidString(c.seed) {
		return usageError(cmd, errors.New("give --seed some text in UTF-8, such as the numbers of a public lottery"))
	}
	write, err := c.writer(cmd, args[0])
	if err != nil {
		return err
	}
	doc, err := c.load(cmd, args[0])
	if err != nil {
		return err
	}
	if err := cmp.Or(demandLottery(doc, args[0]), c.settleSeed(doc), checkOldSlips(c.handouts.slips, doc.Instance.Agents)); err != nil {
		return err
	}
	r, err := c.checkClaims(cmd, doc)
	if err != nil {
		return err
	}
	in, lottery, out := doc.Instance, doc.Outcome().Support(), outputOf(cmd)
	drawn, err := draw.Pick(in, lottery, c.seed)
	if err != nil {
		return err
	}
	doc.Drawn = &draw.Record{Seed: c.seed, Allocation: drawn.Allocation}
	if in.Has(fair.FeatureLimits) && !in.Bounds().Feasible(drawn.Allocation) {
		warn(cmd, `the allocation drawn breaks the limits; "certify check" says how`)
	}
	if write != nil {
		if err := saveAs(c.path, write, doc); err != nil {
			return err
		}
	}
	if err := c.handouts.write(doc, r); err != nil {
		return err
	}
	if c.asJSON {
		return writeResult(out, doc)
	}
	out.sayWhatWasRead(in, doc.Outcome())
	if err := out.commitment(doc); err != nil {
		return err
	}
	fmt.Fprintf(out, "Digest: %s\nSeed:   %q\n\nDrawn: allocation %d of %d, which had probability %s.\n\n",
		drawn.Digest, c.seed, drawn.Position+1, len(lottery), rational.Describe(drawn.Probability))
	out.places = doc.Places
	out.allocation(in, drawn.Allocation)
	out.leftovers(&document.Document{Instance: in, Places: doc.Places, Allocation: drawn.Allocation})
	return nil
}

// settleSeed gives the seed of an announced draw its one spelling.
func (c *drawCommand) settleSeed(doc *document.Document) (err error) {
	if doc.Draw == nil {
		return nil
	}
	if c.seed, err = seed.Canonical(*doc.Draw, c.seed); err != nil {
		return err
	}
	if doc.Drawn != nil && doc.Drawn.Seed != c.seed {
		return fmt.Errorf("the file was drawn already, with the seed %s; if that was mistyped, draw from the announced file", doc.Drawn.Seed)
	}
	return nil
}

// timeForAWarning is spent on claims that cannot stop the draw.
const timeForAWarning = 5 * time.Second

// checkClaims refuses an announced lottery that is not certified. Of any other it only
// warns, since released scripts draw from it; the report is then nil if no page needs one.
func (c *drawCommand) checkClaims(cmd *cobra.Command, doc *document.Document) (*report.Check, error) {
	optional := doc.Draw == nil && c.handouts == handouts{}
	if optional && len(doc.Claims) == 0 {
		return nil, nil
	}
	if optional && !cmd.Flags().Changed("time-limit") {
		c.timeLimit = timeForAWarning
	}
	r, err := c.findings(cmd, doc)
	if err != nil && optional {
		warn(cmd, "the lottery's claims were not checked: "+explain.Safe(err.Error()))
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	switch err := uncertified(doc.Instance, &r.Report); {
	case err != nil && (doc.Draw != nil || r.Empty() && c.handouts.html != ""):
		return nil, fmt.Errorf("%w\nnothing was drawn", err)
	case err != nil:
		warn(cmd, err.Error())
	}
	return r, nil
}

// writer returns what -o calls for, or nil. It never replaces the lottery, which is needed to repeat the draw.
func (c *drawCommand) writer(cmd *cobra.Command, source string) (export.Writer, error) {
	if err := cmp.Or(checkDestination(cmd, "output", c.sources(source)...), c.handouts.checkFlags(cmd, c.sources(source))); err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("output") {
		return nil, nil
	}
	if strings.EqualFold(filepath.Ext(c.path), ".json") {
		return writeResult, nil
	}
	write, err := export.For(c.path)
	if err != nil {
		return nil, fmt.Errorf("%w, or in .json", err)
	}
	return func(w io.Writer, doc *document.Document) error {
		result, err := drawnAllocation(doc)
		if err != nil {
			return err
		}
		return write(w, result)
	}, nil
}

// writeResult writes an announced lottery with its result, and of any other only the allocation drawn.
func writeResult(w io.Writer, doc *document.Document) error {
	if doc.Draw != nil {
		return document.Write(w, doc)
	}
	result, err := drawnAllocation(doc)
	if err != nil {
		return err
	}
	return document.WriteAllocation(w, result)
}

// drawnAllocation returns a document whose outcome is the allocation that was drawn, and whose note says how.
func drawnAllocation(doc *document.Document) (*document.Document, error) {
	lottery := doc.Outcome().Support()
	drawn, err := draw.Pick(doc.Instance, lottery, doc.Drawn.Seed)
	if err != nil {
		return nil, err
	}
	var lines []string
	if doc.Note != "" {
		lines = append(lines, doc.Note)
	}
	if doc.Draw != nil {
		commitment, err := doc.Commitment()
		if err != nil {
			return nil, err
		}
		lines = append(lines, "Commitment: "+commitment)
	}
	lines = append(lines, explain.DrawnNote(drawn.Position, len(lottery), drawn.Digest, doc.Drawn.Seed))
	return &document.Document{
		Title: doc.Title, Source: doc.Source, Note: strings.Join(lines, "\n"),
		Instance: doc.Instance, Places: doc.Places, Allocation: drawn.Allocation, Claims: surviving(doc.Claims),
	}, nil
}

// surviving returns the claims that speak of each allocation by itself.
func surviving(claims []fair.Claim) []fair.Claim {
	return slices.DeleteFunc(slices.Clone(claims), func(c fair.Claim) bool {
		scope := notion.Of(c).Scope
		return c.ExAnte() || scope != notion.EachAgent && scope != notion.Everyone
	})
}

// commitment prints that of an announced document, and the source of its seed.
func (o *output) commitment(doc *document.Document) error {
	if doc.Draw == nil {
		return nil
	}
	commitment, err := doc.Commitment()
	if err == nil {
		fmt.Fprintf(o, "Commitment: %s\nIts seed is %s.\n", commitment, seed.Describe(*doc.Draw))
	}
	return err
}
