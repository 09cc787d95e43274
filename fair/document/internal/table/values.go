package table

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/phrase"
)

var errNoResult = errors.New("this formula has no stored result: open the workbook in a spreadsheet program and save it again")

// A converter turns a table's cells into numbers, under one decimal mark and
// one currency throughout.
type converter struct {
	*Table
	slots    []int32 // the position of each column among the values, plus 1
	mark     rune    // 0 until a cell needs one
	because  string  // what settled the mark
	inferred bool    // another cell settled it, and no note says so yet
	currency string
}

// values converts the cells in the table's records and columns.
func (t *Table) values() ([][]*big.Rat, error) {
	c := &converter{Table: t, mark: t.Opts.Decimal, because: "--decimal says so"}
	c.slots = make([]int32, t.columns[len(t.columns)-1]+1)
	for k, column := range t.columns {
		c.slots[column] = int32(k + 1)
	}
	values := make([][]*big.Rat, len(t.Records))
	for i, rec := range t.Records {
		values[i] = make([]*big.Rat, len(t.columns))
		var previous Cell
		for k, cell := range c.valueCells(rec) {
			x, err := c.convert(cell)
			if err == nil && cell.Text[0] == '0' {
				err = c.checkSplit(previous, cell)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w%s", t.Place(rec, cell.Column), err, c.layoutHint(i, cell))
			}
			values[i][k], previous = x, cell
		}
	}
	t.fillEmpty(values)
	return values, nil
}

// valueCells yields a record's cells that hold values, with their positions.
func (c *converter) valueCells(rec Record) iter.Seq2[int, Cell] {
	return func(yield func(int, Cell) bool) {
		for _, cell := range c.cells(rec) {
			if int(cell.Column) < len(c.slots) && c.slots[cell.Column] > 0 && !yield(int(c.slots[cell.Column]-1), cell) {
				return
			}
		}
	}
}

func (t *Table) fillEmpty(values [][]*big.Rat) {
	zero, empty := t.Blank(), 0
	var first, blank string
	for i, row := range values {
		before := empty
		for k, x := range row {
			if x == nil {
				if empty == 0 {
					first = t.Place(t.Records[i], t.columns[k])
				}
				row[k] = zero
				empty++
			}
		}
		if empty-before == len(row) && len(row) > 1 && blank == "" {
			blank = fmt.Sprintf("; %s has a name and no values at all", t.row(t.Records[i]))
		}
	}
	switch {
	case empty == 1:
		t.Notef("an empty cell is read as 0 (%s)", first)
	case empty > 1:
		t.Notef("%d empty cells are read as 0 (the first: %s)%s", empty, first, blank)
	}
}

func (c *converter) convert(cell Cell) (*big.Rat, error) {
	switch cell.Kind {
	case NumberCell:
		return c.Numbers.Parse(cell.Text, c.Costs)
	case DateCell:
		return nil, fmt.Errorf("%s is a date or a time, not a number: spreadsheets turn 1/2 into a date, so type =1/2 or '1/2", phrase.Quote(cell.Text))
	case FormulaCell:
		return nil, errNoResult
	}
	if c.mark == '.' || strings.IndexByte(cell.Text, '.') < 0 {
		if x := c.Numbers.ParseUsual(cell.Text, c.Costs); x != nil {
			return x, nil
		}
	}
	n, ok := parseNumeral(cell.Text)
	if !ok {
		return nil, fmt.Errorf("%s is not a number", phrase.Quote(cell.Text))
	}
	if n.currency != "" {
		if c.currency != "" && c.currency != n.currency {
			return nil, fmt.Errorf("%s is in another currency than the cells before it, which are in %s", phrase.Quote(cell.Text), phrase.Quote(c.currency))
		}
		c.currency = n.currency
	}
	if c.mark == 0 && n.point != n.comma {
		if err := c.settleMark(cell, n); err != nil {
			return nil, err
		}
	}
	text := n.under(c.mark)
	if text == "" {
		return nil, fmt.Errorf("%s is not a number with a decimal %s, which this table has (%s): use one style throughout", phrase.Quote(cell.Text), markName(c.mark), c.because)
	}
	if n.ambiguous() && reading.IsInteger(text) && c.inferred {
		c.inferred = false // Once is enough.
		c.Notef("%s is read as %s, since %s; if that is wrong, give --decimal", phrase.Quote(cell.Text), text, c.because)
	}
	return c.Numbers.Parse(text, c.Costs)
}

func markName(mark rune) string {
	if mark == ',' {
		return "comma"
	}
	return "point"
}

// settleMark finds the decimal mark, at the first cell whose value depends on it.
func (c *converter) settleMark(first Cell, n numeral) error {
	t := *c.Table // with a buffer of its own, since a record is being walked
	t.buffer = nil
	ahead := converter{Table: &t, slots: c.slots}
	doubtful, asRead := first, n // the ambiguous cell that is least like a plain decimal
	for _, rec := range t.Records {
		for _, cell := range ahead.valueCells(rec) {
			if cell.Kind != typedCell || reading.IsDigits(cell.Text) || isPlainThousandths(cell.Text) {
				continue
			}
			n, ok := parseNumeral(cell.Text)
			switch {
			case ok && n.mark() != 0:
				c.mark, c.because = n.mark(), fmt.Sprintf("%s has %s", t.Place(rec, cell.Column), phrase.Quote(cell.Text))
				c.inferred = true
				return nil
			case ok && n.ambiguous() && !needsMark(doubtful, asRead):
				doubtful, asRead = cell, n
			}
		}
	}
	if needsMark(doubtful, asRead) || c.Separator == ';' && asRead.currency == "" {
		return fmt.Errorf("the decimal mark is unclear: %s is %s with --decimal point, or %s with --decimal comma", phrase.Quote(doubtful.Text), asRead.point, asRead.comma)
	}
	c.mark, c.because = '.', "no cell shows otherwise"
	if c.Separator != ',' && c.Separator != ' ' || asRead.currency != "" {
		c.Notef("%s is read as %s; if the decimal mark is a comma, give --decimal comma", phrase.Quote(doubtful.Text), asRead.point)
	}
	return nil
}

// isPlainThousandths accepts what has the form of 1.234: a decimal to every
// program, but a grouped integer to a German spreadsheet.
func isPlainThousandths(text string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return len(fraction) == 3 && len(whole) <= 3 && reading.IsDigits(whole) && reading.IsDigits(fraction) && whole[0] != '0'
}

// needsMark says whether an ambiguous cell has no usual reading, as 1.234 and $1,000 have.
func needsMark(c Cell, n numeral) bool {
	if strings.ContainsAny(c.Text, ",，") {
		return n.currency != "$" && n.currency != "£" && n.currency != "¥"
	}
	return n.currency != ""
}

// checkSplit refuses what looks like 1,000 or 1 000 cut in two by the separator.
func (c *converter) checkSplit(previous, cell Cell) error {
	whole, _, _ := strings.Cut(cell.Text, ".")
	if c.Separator != ',' && c.Separator != ' ' || c.Opts.Decimal != 0 || len(whole) != 3 || !reading.IsDigits(whole) || previous.Column != cell.Column-1 {
		return nil
	}
	if n, ok := parseNumeral(previous.Text); !ok || len(strings.TrimPrefix(n.point, "-")) > 3 || !reading.IsInteger(n.point) || n.point[0] == '0' {
		return nil
	}
	return fmt.Errorf("%s may be one number with grouped thousands: if so, put it in quotes; if it is two, give --decimal point",
		phrase.Quote(previous.Text+string(c.Separator)+cell.Text))
}

// layoutHint says what to do about a cell that holds a word, in row i.
func (c *converter) layoutHint(i int, word Cell) string {
	class := word.Class()
	if class == NumberClass || word.Kind != typedCell {
		return ""
	}
	row := c.across(c.Records[i])
	column := c.down(word.Column)
	switch {
	case i == 0 && len(row) > 1 && !slices.ContainsFunc(row, IsNumber):
		return ": this row has no numbers, and a table has one header row at most; remove it, or pass over the lines above the header with --skip"
	case len(column) > 1 && !slices.ContainsFunc(column, IsNumber):
		return ": this column has no numbers, and every column but the names is read as values; remove it"
	case class == missingClass:
		return ": write 0, or leave the cell empty, for an item that is worth nothing"
	}
	return ""
}
