package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/cmd/certify/internal/export"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

type exportCommand struct {
	input
	path string
}

func newExportCommand() *cobra.Command {
	c := exportCommand{input: input{needsDraw: true}}
	cmd := &cobra.Command{
		Use:   "export FILE -o OUT",
		Short: "Write an allocation or a lottery as a table: .csv, .tsv, .xlsx or .tex",
		Long: `Export writes the result in a document in the format that OUT's extension names.
One allocation has a row for each person and item that she gets; a lottery has
each pair's chance. It checks no claim. Of a draw's result it writes the drawn
allocation, as "certify draw -o OUT" does.`,
		Example: `  certify export examples/lottery.json -o chances.xlsx
  certify export examples/lottery.json -o lottery.tex`,
		Args: oneFile,
		RunE: c.run,
	}
	c.register(cmd)
	cmd.Flags().StringVarP(&c.path, "output", "o", "", "write the table to `OUT`")
	return cmd
}

func (c *exportCommand) run(cmd *cobra.Command, args []string) error {
	if !cmd.Flags().Changed("output") {
		return usageError(cmd, errors.New("name the table with -o, such as -o result.xlsx"))
	}
	write, err := export.For(c.path)
	if err != nil {
		return err
	}
	if err := checkDestination(cmd, "output", c.sources(args[0])...); err != nil {
		return err
	}
	doc, err := c.load(cmd, args[0])
	if err != nil {
		return err
	}
	if doc.Outcome() == nil {
		return fmt.Errorf(`%s: there is an instance but no result to export; compute one with "certify allocate"`, sourceName(args[0]))
	}
	if doc.Drawn != nil {
		if doc, err = drawnAllocation(doc); err != nil {
			return err
		}
	}
	if doc.Instance.Has(fair.FeatureLimits) {
		bounds := doc.Instance.Bounds()
		if slices.ContainsFunc(doc.Outcome().Support(), func(e fair.Entry) bool { return !bounds.Feasible(e.Allocation) }) {
			warn(cmd, `an allocation breaks the limits; "certify check" says how`)
		}
	}
	if err := saveAs(c.path, write, doc); err != nil {
		return err
	}
	out := outputOf(cmd)
	out.sayWhatWasRead(doc.Instance, doc.Outcome())
	out.leftovers(doc)
	return nil
}

func saveAs(path string, write export.Writer, doc *document.Document) error {
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, doc) })
}

// warnOfTableName tells whoever names a document like a table that it is none.
func warnOfTableName(cmd *cobra.Command, path string) {
	if _, err := export.For(path); err == nil {
		warn(cmd, fmt.Sprintf(`-o writes JSON, whatever the name %q says; for a table, write to a .json file and give that to "certify export", or to "certify draw -o"`, path))
	}
}
