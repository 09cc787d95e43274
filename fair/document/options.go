package document

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/jsondoc"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/phrase"
)

// Options say how to read a file. The zero value reads every file that has one
// clear reading. Error messages call each field by its command-line flag.
type Options struct {
	// Format overrides what the file's name and content suggest (--input-format).
	Format Format
	// Encoding names the encoding of text that has no byte-order mark, such as
	// "shift_jis" (--encoding). The default is UTF-8, or else Windows-1252.
	Encoding string

	// Instance, if not nil, is the instance that the file's outcome refers to
	// (--valuations). It replaces the file's own valuations. The file is then
	// JSON: a document, a bare allocation or a bare lottery.
	Instance *fair.Instance
	// Snap, if not nil, replaces each probability and fraction by the simplest
	// one within that distance (--snap).
	Snap *big.Rat
	// IgnoreConstraints skips fairpyx's capacities and conflicts, which are
	// otherwise refused (--ignore-constraints).
	IgnoreConstraints bool

	// Costs reads the values as costs, and so negates them (--costs).
	Costs bool
	// Transpose reads a row as an item and a column as an agent (--transpose).
	Transpose bool

	// Sheet is the name or number (from 1) of a workbook's sheet (--sheet).
	Sheet string
	// Skip is the number of lines to pass over above a table (--skip).
	Skip int
	// Header says whether a table's first row holds names (--header), and Names
	// whether its first column does (--names), both before any transposition.
	Header, Names Choice
	// Totals says whether a table has rows or columns of totals, to be left out
	// (--totals). With No, a row called "Total" is an agent like any other.
	Totals Choice
	// Decimal is a table's decimal mark, '.' or ',' (--decimal).
	Decimal rune

	// Scores are the values of a PrefLib file's k categories (--scores). The
	// default is k-1, ..., 0.
	Scores []*big.Rat
}

// A Choice answers a question about a table, or leaves it to the reader.
type Choice int

// The choices.
const (
	Detect Choice = iota
	Yes
	No
)

// A Format is a kind of file. The empty Format is detected.
type Format string

// The formats.
const (
	JSON     Format = "json"
	CSV      Format = "csv" // with any separator, so TSV too
	XLSX     Format = "xlsx"
	Spliddit Format = "spliddit"
	PrefLib  Format = "preflib"
)

func (o Options) validate() error {
	switch {
	case !slices.Contains([]Format{"", JSON, CSV, XLSX, Spliddit, PrefLib}, o.Format):
		return fmt.Errorf("unknown format %s: --input-format takes json, csv, xlsx, spliddit or preflib", phrase.Quote(string(o.Format)))
	case o.Snap != nil && o.Snap.Sign() < 0:
		return errors.New("the tolerance of --snap must not be negative")
	case o.Skip < 0:
		return errors.New("--skip must not be negative")
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return fmt.Errorf("the decimal mark is a point or a comma, not %q", o.Decimal)
	case slices.Contains(o.Scores, nil):
		return errors.New("one of the scores is nil")
	case o.Instance != nil:
		return o.Instance.Validate()
	}
	return nil
}

// suit refuses options that the format would ignore: whoever gave one expects
// another instance than the one that would be read.
func (o Options) suit(format Format) error {
	tabular := format == CSV || format == XLSX
	for _, option := range []struct {
		flag           string
		given, applies bool
	}{
		{"--sheet", o.Sheet != "", format == XLSX},
		{"--scores", o.Scores != nil, format == PrefLib},
		{"--transpose", o.Transpose, tabular || format == JSON},
		{"--skip", o.Skip != 0, tabular},
		{"--header", o.Header != Detect, tabular},
		{"--names", o.Names != Detect, tabular},
		{"--totals", o.Totals != Detect, tabular},
		{"--decimal", o.Decimal != 0, tabular},
	} {
		if option.given && !option.applies {
			return fmt.Errorf("%s does not apply to a file in the %s format", option.flag, format)
		}
	}
	if o.Instance != nil && format != JSON {
		return errors.New(`expected an outcome in JSON: a document, or an allocation such as {"Ann": ["piano"]} or [[0], [1, 2]]`)
	}
	return nil
}

func (o Options) reader() *reading.Reader {
	return &reading.Reader{Costs: o.Costs, Transpose: o.Transpose, Scores: o.Scores}
}

func (o Options) forJSON() jsondoc.Options {
	return jsondoc.Options{Instance: o.Instance, Snap: o.Snap, IgnoreConstraints: o.IgnoreConstraints}
}

func (o Options) forTables() table.Options {
	return table.Options{Skip: o.Skip, Header: table.Choice(o.Header), Names: table.Choice(o.Names), Totals: table.Choice(o.Totals), Decimal: o.Decimal}
}
