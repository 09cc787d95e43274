package document

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"
)

var errNoResult = errors.New("this formula has no stored result: open the workbook in a spreadsheet program and save it again")

// A converter turns a table's cells into numbers, under one decimal mark and
// one currency throughout.
type converter struct {
	*table
	slots    []int32 // the position of each column among the values, plus 1
	mark     rune    // 0 until a cell needs one
	because  string  // what settled the mark
	inferred bool    // another cell settled it, and no note says so yet
	currency string
}

// values converts the cells in the table's records and columns.
func (t *table) values() ([][]*big.Rat, error) {
	c := &converter{table: t, mark: t.opts.Decimal, because: "--decimal says so"}
	c.slots = make([]int32, t.columns[len(t.columns)-1]+1)
	for k, column := range t.columns {
		c.slots[column] = int32(k + 1)
	}
	values := make([][]*big.Rat, len(t.records))
	for i, rec := range t.records {
		values[i] = make([]*big.Rat, len(t.columns))
		var previous cell
		for k, cell := range c.valueCells(rec) {
			x, err := c.convert(cell)
			if err == nil && cell.text[0] == '0' {
				err = c.checkSplit(previous, cell)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w%s", t.place(rec, cell.column), err, c.layoutHint(i, cell))
			}
			values[i][k], previous = x, cell
		}
	}
	t.fillEmpty(values)
	return values, nil
}

// valueCells yields a record's cells that hold values, with their positions.
func (c *converter) valueCells(rec record) iter.Seq2[int, cell] {
	return func(yield func(int, cell) bool) {
		for _, cell := range c.cells(rec) {
			if int(cell.column) < len(c.slots) && c.slots[cell.column] > 0 && !yield(int(c.slots[cell.column]-1), cell) {
				return
			}
		}
	}
}

func (t *table) fillEmpty(values [][]*big.Rat) {
	zero, empty := t.numbers.zero(), 0
	var first, blank string
	for i, row := range values {
		before := empty
		for k, x := range row {
			if x == nil {
				if empty == 0 {
					first = t.place(t.records[i], t.columns[k])
				}
				row[k] = zero
				empty++
			}
		}
		if empty-before == len(row) && len(row) > 1 && blank == "" {
			blank = fmt.Sprintf("; %s has a name and no values at all", t.row(t.records[i]))
		}
	}
	switch {
	case empty == 1:
		t.notef("an empty cell is read as 0 (%s)", first)
	case empty > 1:
		t.notef("%d empty cells are read as 0 (the first: %s)%s", empty, first, blank)
	}
}

func (c *converter) convert(cell cell) (*big.Rat, error) {
	switch cell.kind {
	case numberCell:
		return c.numbers.parse(cell.text, c.opts.Costs)
	case dateCell:
		return nil, fmt.Errorf("%s is a date or a time, not a number: spreadsheets turn 1/2 into a date, so type =1/2 or '1/2", quote(cell.text))
	case formulaCell:
		return nil, errNoResult
	}
	if s, ok := parseShort(cell.text); ok && (c.mark == '.' || strings.IndexByte(cell.text, '.') < 0) {
		return c.numbers.get(s, c.opts.Costs), nil
	}
	n, ok := parseNumeral(cell.text)
	if !ok {
		return nil, fmt.Errorf("%s is not a number", quote(cell.text))
	}
	if n.currency != "" {
		if c.currency != "" && c.currency != n.currency {
			return nil, fmt.Errorf("%s is in another currency than the cells before it, which are in %s", quote(cell.text), quote(c.currency))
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
		return nil, fmt.Errorf("%s is not a number with a decimal %s, which this table has (%s): use one style throughout", quote(cell.text), markName(c.mark), c.because)
	}
	if n.ambiguous() && isInteger(text) && c.inferred {
		c.inferred = false // Once is enough.
		c.notef("%s is read as %s, since %s; if that is wrong, give --decimal", quote(cell.text), text, c.because)
	}
	return c.numbers.parse(text, c.opts.Costs)
}

func markName(mark rune) string {
	if mark == ',' {
		return "comma"
	}
	return "point"
}

// settleMark finds the decimal mark, at the first cell whose value depends on it.
func (c *converter) settleMark(first cell, n numeral) error {
	t := *c.table // with a buffer of its own, since a record is being walked
	t.buffer = nil
	ahead := converter{table: &t, slots: c.slots}
	doubtful, reading := first, n // the ambiguous cell that is least like a plain decimal
	for _, rec := range t.records {
		for _, cell := range ahead.valueCells(rec) {
			if cell.kind != typedCell || isDigits(cell.text) || isPlainThousandths(cell.text) {
				continue
			}
			n, ok := parseNumeral(cell.text)
			switch {
			case ok && n.mark() != 0:
				c.mark, c.because = n.mark(), fmt.Sprintf("%s has %s", t.place(rec, cell.column), quote(cell.text))
				c.inferred = true
				return nil
			case ok && n.ambiguous() && !needsMark(doubtful, reading):
				doubtful, reading = cell, n
			}
		}
	}
	if needsMark(doubtful, reading) || c.separator == ';' && reading.currency == "" {
		return fmt.Errorf("the decimal mark is unclear: %s is %s with --decimal point, or %s with --decimal comma", quote(doubtful.text), reading.point, reading.comma)
	}
	c.mark, c.because = '.', "no cell shows otherwise"
	if c.separator != ',' && c.separator != ' ' || reading.currency != "" {
		c.notef("%s is read as %s; if the decimal mark is a comma, give --decimal comma", quote(doubtful.text), reading.point)
	}
	return nil
}

// isPlainThousandths accepts what has the form of 1.234: a decimal to every
// program, but a grouped integer to a German spreadsheet.
func isPlainThousandths(text string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return len(fraction) == 3 && len(whole) <= 3 && isDigits(whole) && isDigits(fraction) && whole[0] != '0'
}

// needsMark says whether an ambiguous cell has no usual reading, as 1.234 and $1,000 have.
func needsMark(c cell, n numeral) bool {
	if strings.ContainsAny(c.text, ",，") {
		return n.currency != "$" && n.currency != "£" && n.currency != "¥"
	}
	return n.currency != ""
}

// checkSplit refuses what looks like 1,000 or 1 000 cut in two by the separator.
func (c *converter) checkSplit(previous, cell cell) error {
	whole, _, _ := strings.Cut(cell.text, ".")
	if c.separator != ',' && c.separator != ' ' || c.opts.Decimal != 0 || len(whole) != 3 || !isDigits(whole) || previous.column != cell.column-1 {
		return nil
	}
	if n, ok := parseNumeral(previous.text); !ok || len(strings.TrimPrefix(n.point, "-")) > 3 || !isInteger(n.point) || n.point[0] == '0' {
		return nil
	}
	return fmt.Errorf("%s may be one number with grouped thousands: if so, put it in quotes; if it is two, give --decimal point",
		quote(previous.text+string(c.separator)+cell.text))
}

// layoutHint says what to do about a cell that holds a word, in row i.
func (c *converter) layoutHint(i int, word cell) string {
	class := word.class()
	if class == numberClass || word.kind != typedCell {
		return ""
	}
	row := c.across(c.records[i])
	column := c.down(word.column)
	switch {
	case i == 0 && len(row) > 1 && !slices.ContainsFunc(row, isNumber):
		return ": this row has no numbers, and a table has one header row at most; remove it, or pass over the lines above the header with --skip"
	case len(column) > 1 && !slices.ContainsFunc(column, isNumber):
		return ": this column has no numbers, and every column but the names is read as values; remove it"
	case class == missingClass:
		return ": write 0, or leave the cell empty, for an item that is worth nothing"
	}
	return ""
}
