package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math/big"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/explain"
	"github.com/certify-fair/certify/rational"
)

// input holds the flags that say how to read a file.
type input struct {
	valuations string
	options    document.Options
}

func (f *input) register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &f.options
	flags.StringVar(&f.valuations, "valuations", "", "take the instance from `FILE`; the outcome may then be a bare allocation")
	flags.Func("snap", "replace each probability or fraction by the simplest one within `TOL`", func(text string) (err error) {
		o.Snap, err = rational.Parse(text)
		return err
	})
	flags.BoolVar(&o.IgnoreConstraints, "ignore-constraints", false, "read the valuations alone, without fairpyx's capacities and conflicts")
	flags.BoolVar(&o.Transpose, "transpose", false, "read a row as an item and a column as an agent")
	flags.BoolVar(&o.Costs, "costs", false, "read the values as the costs of chores")
	flags.StringVar(&o.Sheet, "sheet", "", "read the workbook's sheet with this `NAME` or number")
	flags.Func("scores", "value a PrefLib file's categories by this `LIST`, such as 3,2,0", func(text string) (err error) {
		o.Scores, err = parseScores(text)
		return err
	})
	flags.IntVar(&o.Skip, "skip", 0, "pass over `N` lines above a table")
	flags.StringVar(&o.Encoding, "encoding", "", "read text in the encoding `NAME`, such as shift_jis")

	answers := map[string]document.Choice{"yes": document.Yes, "no": document.No}
	oneOf(cmd, &o.Header, "header", "whether a table's first row holds names: `ANSWER` yes or no", answers)
	oneOf(cmd, &o.Names, "names", "whether a table's first column holds names: `ANSWER` yes or no", answers)
	oneOf(cmd, &o.Totals, "totals", "the `ACTION` for a table's totals: drop or keep", map[string]document.Choice{"drop": document.Yes, "keep": document.No})
	oneOf(cmd, &o.Decimal, "decimal", "a table's decimal `MARK`: point or comma", map[string]rune{"point": '.', "comma": ','})
	oneOf(cmd, &o.Format, "input-format", "read the file in this `FORMAT`: json, csv, tsv, xlsx, spliddit or preflib", map[string]document.Format{
		"json": document.JSON, "csv": document.CSV, "tsv": document.CSV,
		"xlsx": document.XLSX, "spliddit": document.Spliddit, "preflib": document.PrefLib,
	})
}

// oneOf adds a flag that takes one of a few words, with their shell completion.
func oneOf[T document.Choice | document.Format | rune](cmd *cobra.Command, target *T, name, usage string, meanings map[string]T) {
	words := slices.Sorted(maps.Keys(meanings))
	cmd.Flags().Func(name, usage, func(text string) error {
		meaning, ok := meanings[strings.ToLower(text)]
		if !ok {
			return fmt.Errorf("write one of %s", strings.Join(words, ", "))
		}
		*target = meaning
		return nil
	})
	completeFlag(cmd, name, words)
}

func parseScores(text string) (scores []*big.Rat, err error) {
	for field := range strings.SplitSeq(text, ",") {
		score, err := rational.Parse(field)
		if err != nil {
			return nil, err
		}
		scores = append(scores, score)
	}
	return scores, nil
}

// load reads the document at path, or on standard input for "-". With
// --valuations, the flags about values describe that file and not this one.
func (f *input) load(cmd *cobra.Command, path string) (*document.Document, error) {
	if !cmd.Flags().Changed("valuations") {
		return readDocument(cmd, path, f.options)
	}
	if f.valuations == "-" && path == "-" {
		return nil, errors.New("the outcome and --valuations cannot both come from standard input; name a file for one")
	}
	source, err := readDocument(cmd, f.valuations, f.options)
	if err != nil {
		return nil, err
	}
	return readDocument(cmd, path, document.Options{
		Instance:          source.Instance,
		Snap:              f.options.Snap,
		IgnoreConstraints: f.options.IgnoreConstraints,
	})
}

// sourceName is what messages call the file at path.
func sourceName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// withoutPath drops the system call and the file name from an error of package os.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// open opens the file at path, or standard input for "-", and passes it to read.
func open(cmd *cobra.Command, path string, read func(source io.Reader, name string) error) error {
	switch path {
	case "":
		return errors.New(`a file name is empty; name a file, or "-" for standard input`)
	case "-":
		if file, ok := cmd.InOrStdin().(*os.File); ok && isTerminal(file) {
			fmt.Fprintln(cmd.ErrOrStderr(), "certify: reading from the terminal, up to the end of input (Ctrl-D)")
		}
		return read(cmd.InOrStdin(), sourceName(path))
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", explain.Safe(path), withoutPath(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	return read(file, path)
}

func readDocument(cmd *cobra.Command, path string, options document.Options) (doc *document.Document, err error) {
	var notes []string
	err = open(cmd, path, func(source io.Reader, name string) (err error) {
		doc, notes, err = document.Read(source, name, options)
		return err
	})
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "certify: warning:", explain.Safe(note))
	}
	// The values stay to the end, so garbage need not grow as large as they are.
	const manyValues, garbagePercent = 5_000_000, 50
	if err == nil && doc.Instance.N()*doc.Instance.M() >= manyValues && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
	return doc, err
}
