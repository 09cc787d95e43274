package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/cmd/certify/internal/export"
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
	seed, path string
	asJSON     bool
}

func newDrawCommand() *cobra.Command {
	var c drawCommand
	cmd := &cobra.Command{
		Use:   "draw FILE --seed TEXT",
		Short: "Draw one allocation of a lottery, in a way that anyone can repeat",
		Long: `Draw picks one allocation with exactly the lottery's probabilities, from SHA-256
of the seed and the document's digest. Publish the digest first ("certify check"
prints it), then take the seed from a later public event.`,
		Example: `  certify draw examples/lottery.json --seed 'lotto 2027-01-09: 4 8 15 16 23 42'
  certify draw examples/lottery.json --seed '4 8 15 16 23 42' -o result.xlsx`,
		Args: oneFile,
		RunE: c.run,
	}
	c.input.register(cmd)
	// A draw makes no search, but takes these so that a script can give every command the same flags.
	c.registerTimeLimit(cmd)
	cmd.Flag("time-limit").Hidden = true
	cmd.Flags().StringVar(&c.seed, "seed", "", "any `TEXT` that nobody could know when the digest was published")
	cmd.Flags().StringVarP(&c.path, "output", "o", "", "also write the allocation to `OUT`: a .json document, or a table as by \"certify export\"")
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
	if doc.Lottery == nil && doc.Allocation == nil {
		return fmt.Errorf(`%s: there is no lottery to draw from; compute one with "certify allocate" (--rule faithful rounds a fractional allocation)`, sourceName(args[0]))
	}
	in, lottery, out := doc.Instance, doc.Outcome().Support(), outputOf(cmd)
	drawn, err := draw.Pick(in, lottery, c.seed)
	if err != nil {
		return err
	}
	if in.Has(fair.FeatureLimits) && !in.Bounds().Feasible(drawn.Allocation) {
		warn(cmd, `the allocation drawn breaks the limits; "certify check" says how`)
	}
	note := explain.DrawnNote(drawn.Position, len(lottery), drawn.Digest, c.seed)
	if doc.Note != "" {
		note = doc.Note + "\n" + note
	}
	result := &document.Document{
		Title: doc.Title, Source: doc.Source, Note: note, Instance: in, Places: doc.Places, Allocation: drawn.Allocation, Claims: surviving(doc.Claims),
	}
	if write != nil {
		if err := saveAs(c.path, write, result); err != nil {
			return err
		}
	}
	if c.asJSON {
		return document.WriteAllocation(out, result)
	}
	out.sayWhatWasRead(in, doc.Outcome())
	fmt.Fprintf(out, "Digest: %s\nSeed:   %q\n\nDrawn: allocation %d of %d, which had probability %s.\n\n",
		drawn.Digest, c.seed, drawn.Position+1, len(lottery), rational.Describe(drawn.Probability))
	out.places = doc.Places
	out.allocation(in, drawn.Allocation)
	out.leftovers(result)
	return nil
}

// writer returns what -o calls for, or nil. It never replaces the lottery, which is needed to repeat the draw.
func (c *drawCommand) writer(cmd *cobra.Command, source string) (export.Writer, error) {
	if !cmd.Flags().Changed("output") {
		return nil, nil
	}
	if err := cmp.Or(checkDestination(cmd, "output", c.sources(source)...), checkApart(cmd)); err != nil {
		return nil, err
	}
	if strings.EqualFold(filepath.Ext(c.path), ".json") {
		return document.WriteAllocation, nil
	}
	write, err := export.For(c.path)
	if err != nil {
		return nil, fmt.Errorf("%w, or in .json", err)
	}
	return write, nil
}

// surviving returns the claims that speak of each allocation by itself.
func surviving(claims []fair.Claim) []fair.Claim {
	return slices.DeleteFunc(slices.Clone(claims), func(c fair.Claim) bool {
		scope := notion.Of(c).Scope
		return c.ExAnte() || scope != notion.EachAgent && scope != notion.Everyone
	})
}
