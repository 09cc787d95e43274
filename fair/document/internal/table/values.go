package table

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/label"
	"github.com/certify-fair/certify/fair/document/internal/profile"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
)

var errNoResult = errors.New("this formula has no stored result: open the workbook in a spreadsheet program and save it again (--as-is reads a 0 that is stored in its place)")

// A converter turns a table's cells into numbers, under one decimal mark and
// one currency throughout.
type converter struct {
	*Table
	slots    []int32 // the position of each column among the values, plus 1
	mark     rune    // 0 until a cell needs one
	because  string  // what settled the mark
	inferred bool    // another cell settled it, and no note says so yet
	currency string
	negate   bool
	marked   map[*profile.Mark]bool // those of the tool that a note has explained
	// wishOffers, if not nil, has the ways to read the words of a table as wishes.
	wishOffers  func() []reading.Offer
	truth       string // the first checkbox, with its place
	truthColumn int32
}

// converter returns one for the table's records and columns as they are now.
func (t *Table) converter() *converter {
	c := &converter{Table: t, mark: t.Opts.Decimal, because: "--decimal says so", negate: t.Costs, marked: map[*profile.Mark]bool{}}
	c.slots = make([]int32, slices.Max(t.columns)+1)
	for k, column := range t.columns {
		c.slots[column] = int32(k + 1)
	}
	return c
}

// values converts the cells in the table's records and columns.
func (c *converter) values() ([][]*big.Rat, error) {
	values := make([][]*big.Rat, len(c.Records))
	for i, rec := range c.Records {
		values[i] = make([]*big.Rat, len(c.columns))
		var previous Cell
		for k, cell := range c.valueCells(rec) {
			x, err := c.number(cell)
			if err != nil || cell.Kind == wordCell {
				x, err = c.notNumeral(rec, cell, err)
			} else if cell.Text[0] == '0' {
				err = c.checkSplit(previous, cell)
			}
			if err != nil {
				return nil, c.advise(fmt.Errorf("%s: %w", c.Place(rec, cell.Column), err), i, cell)
			}
			values[i][k], previous = x, cell
		}
	}
	c.fillEmpty(values)
	return values, c.checkTruths(values)
}

// notNumeral converts a word or a checkbox. For any other cell it returns why that is no number.
func (c *converter) notNumeral(rec Record, cell Cell, why error) (*big.Rat, error) {
	switch {
	case cell.Kind == wordCell:
		return c.word(rec, cell)
	case truths[cell.Text] != "":
		if c.truth == "" {
			c.truth, c.truthColumn = c.Place(rec, cell.Column)+": "+phrase.Quote(cell.Text), cell.Column
		}
		return c.Numbers.Parse(truths[cell.Text], c.negate)
	case isDuration(cell):
		return nil, fmt.Errorf("%s is a duration or a time of day, not a number: write it in minutes (in a spreadsheet, multiply by 1440 and format as a number)", phrase.Quote(cell.Text))
	}
	return nil, why
}

// valueCells yields a record's cells that hold values, with their positions.
func (c *converter) valueCells(rec Record) iter.Seq2[int, Cell] {
	return func(yield func(int, Cell) bool) {
		for _, cell := range c.cells(rec) {
			if cell.Text != "" && int(cell.Column) < len(c.slots) && c.slots[cell.Column] > 0 && !yield(int(c.slots[cell.Column]-1), cell) {
				return
			}
		}
	}
}

// number converts a cell that spells a number.
func (c *converter) number(cell Cell) (*big.Rat, error) {
	switch cell.Kind {
	case NumberCell:
		return c.Numbers.Parse(cell.Text, c.negate)
	case DateCell:
		return nil, fmt.Errorf("%s is a date or a time, not a number: spreadsheets turn 1/2 into a date, so type =1/2 or '1/2", phrase.Quote(cell.Text))
	case FormulaCell:
		return nil, errNoResult
	}
	if c.mark == '.' || strings.IndexByte(cell.Text, '.') < 0 {
		if x := c.Numbers.ParseUsual(cell.Text, c.negate); x != nil {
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
		c.Warnf([]reading.Offer{decimalOffer("reads it otherwise", '.'+','-c.mark)}, "%s is read as %s, since %s", phrase.Quote(cell.Text), text, c.because)
	}
	return c.Numbers.Parse(text, c.negate)
}

func decimalOffer(does string, mark rune) reading.Offer {
	return reading.Try(does, "decimal", markName(mark))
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
		return reading.Doubtf([]reading.Offer{decimalOffer("reads it as "+asRead.point, '.'), decimalOffer("reads it as "+asRead.comma, ',')},
			"the decimal mark is unclear in %s", phrase.Quote(doubtful.Text))
	}
	c.mark, c.because = '.', "no cell shows otherwise"
	if c.Separator != ',' && c.Separator != ' ' || asRead.currency != "" {
		c.Warnf([]reading.Offer{decimalOffer("reads it as "+asRead.comma, ',')}, "%s is read as %s", phrase.Quote(doubtful.Text), asRead.point)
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
	return reading.Doubtf([]reading.Offer{decimalOffer("reads it as two", '.')}, "%s may be one number with grouped thousands: if so, put it in quotes",
		phrase.Quote(previous.Text+string(c.Separator)+cell.Text))
}

// advise adds to the refusal of a cell that holds a word, in row i, what to do about it.
func (c *converter) advise(refusal error, i int, word Cell) error {
	class := word.Class()
	if class == NumberClass || word.Kind != typedCell || isDuration(word) {
		return refusal
	}
	offers := []reading.Offer{reading.Try("gives values to the words", "scores", "yes=2,maybe=1,no=0,conflict=conflict")}
	if label.IsConflict(word.Text) && phrase.IsPlainWord(word.Text) {
		offers = slices.Insert(offers, 0, reading.Try("bars the agent from the item", "scores", reading.Fold(word.Text)+"=conflict"))
	} else if !slices.Contains([]string{"yes", "maybe", "no"}, reading.Fold(word.Text)) {
		offers = nil
	}
	row, column := c.across(c.Records[i]), c.down(word.Column)
	wordsAcross, wordsDown := !slices.ContainsFunc(row, IsValue), !slices.ContainsFunc(column, IsValue)
	if wordsDown && c.wishOffers != nil {
		offers = append(offers, c.wishOffers()...)
	}
	var remedy string
	switch {
	case c.Words != nil && !wordsDown:
		remedy = ", nor one of the words of --scores"
	case wordsAcross && wordsDown && class == NameClass:
		remedy = "; words need values, which --scores gives"
	case i == 0 && len(row) > 1 && wordsAcross:
		remedy = ": this row has no numbers, and a table has one header row at most"
		offers = append(offers, reading.Try("passes over the lines above it", "skip", fmt.Sprint(c.Records[0].Line-1)))
	case len(column) > 1 && wordsDown:
		others := slices.DeleteFunc(slices.Clone(c.columns), func(column int32) bool { return column == word.Column })
		remedy = ": this column has no numbers, and words need values, which --scores gives"
		offers = append(offers, reading.Try("leaves it out", "columns", ranges(others)))
		if c.Opts.Columns == nil && !hasRepeat(column) {
			offers = append(offers, reading.Try("takes it for the names", "name-column", fmt.Sprint(word.Column+1), "columns", ranges(others)))
		}
	case class == missingClass && c.Ranks:
		remedy = ": leave the cell empty for an item that is not ranked"
	case class == missingClass:
		remedy = ": write 0, or leave the cell empty, for an item that is worth nothing"
	}
	return reading.Doubtf(offers, "%s%s", refusal, remedy)
}

// fillEmpty puts a blank where a cell is empty, and says so.
func (t *Table) fillEmpty(values [][]*big.Rat) {
	blank, empty, merged := t.Blank(), 0, 0
	var first string
	for i, row := range values {
		rec := t.Records[i]
		for k, x := range row {
			if x != nil {
				continue
			}
			row[k] = blank
			if m, ok := t.mergeOver(rec, t.columns[k], empty+merged); ok {
				if merged++; merged == 1 {
					t.Notef("the cells %s%d:%s%d are merged, and only the first has the value, so %s has none and is read as 0; unmerge them and fill in each",
						ColumnLetters(m.Left), m.Top, ColumnLetters(m.Right), m.Bottom, t.Place(rec, t.columns[k]))
				}
				continue
			}
			if empty++; empty == 1 {
				first = t.Place(rec, t.columns[k])
			}
		}
	}
	switch {
	case t.ExplainsBlanks():
	case empty == 1:
		t.Notef("an empty cell is read as 0 (%s)", first)
	case empty > 1:
		t.Notef("%d empty cells are read as 0 (the first: %s)", empty, first)
	}
}

// mergeOver returns the merge that covers an empty cell. After many cells it gives up, to stay quick.
func (t *Table) mergeOver(rec Record, column int32, before int) (Merge, bool) {
	const mostComparisons = 10_000_000
	if len(t.Merges) == 0 || before > mostComparisons/len(t.Merges) {
		return Merge{}, false
	}
	for _, m := range t.Merges {
		if m.Top <= rec.Line && rec.Line <= m.Bottom && m.Left <= column && column <= m.Right && (rec.Line > m.Top || column > m.Left) {
			return m, true
		}
	}
	return Merge{}, false
}
