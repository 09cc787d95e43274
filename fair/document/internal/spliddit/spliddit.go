// Package spliddit reads Spliddit's instances.
package spliddit

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
)

func countFields(line string) (n int) {
	for range strings.FieldsSeq(line) {
		n++
	}
	return n
}

func parseHeader(line string) (n, m int, ok bool) {
	if countFields(line) != 2 {
		return 0, 0, false
	}
	fields := strings.Fields(line)
	n, nOK := reading.ParseCount(fields[0])
	m, mOK := reading.ParseCount(fields[1])
	return n, m, nOK && mOK
}

// Read reads "n m", n rows of m values, and maybe a row of m multiplicities.
func Read(r *reading.Reader, text string) (*written.Document, error) {
	var values [][]*big.Rat
	n, m, rows := 0, 0, -1
	for number, line := range reading.Lines(text) {
		var err error
		switch {
		case rows < 0:
			var ok bool
			if n, m, ok = parseHeader(line); !ok {
				err = fmt.Errorf("a Spliddit file starts with the numbers of agents and of items, not with %s", phrase.Quote(line))
			} else {
				err = written.CheckSize(n, m)
			}
		case rows > n:
			err = fmt.Errorf("one row too many: the first line announces %s, and only a row of multiplicities may follow theirs", phrase.Count(n, "agent"))
		case countFields(line) != m:
			err = fmt.Errorf("this row has %s, but the first line announces %s", phrase.Count(countFields(line), "number"), phrase.Count(m, "item"))
		case rows < n:
			var row []*big.Rat
			row, err = readRow(r, line, m)
			values = append(values, row)
		default:
			err = multiply(r, values, line, number)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		rows++
	}
	if m == 0 {
		values = reading.Filled(n, 0, nil) // Its rows are blank lines.
	}
	if len(values) < n {
		return nil, fmt.Errorf("the first line announces %s, but the file ends after %s", phrase.Count(n, "agent"), phrase.Count(len(values), "row"))
	}
	in, err := r.Instance(nil, nil, values, r.Costs)
	return &written.Document{Instance: in}, err
}

func readRow(r *reading.Reader, line string, m int) ([]*big.Rat, error) {
	row := make([]*big.Rat, 0, m)
	for field := range strings.FieldsSeq(line) {
		x, err := r.Numbers.Parse(field, r.Costs)
		if err != nil {
			return nil, fmt.Errorf("value %d: %w", len(row)+1, err)
		}
		row = append(row, x)
	}
	return row, nil
}

// multiply repeats each column of values as often as the line says.
func multiply(r *reading.Reader, values [][]*big.Rat, line string, number int) error {
	var copies []int
	for field := range strings.FieldsSeq(line) {
		count, ok := reading.ParseCount(field)
		if !ok || count == 0 {
			return errors.New("the row after the agents' holds multiplicities, which are positive integers, not " + phrase.Quote(field))
		}
		copies = append(copies, count)
	}
	originals, err := reading.Originals(len(values), copies)
	if err != nil || len(originals) == len(copies) {
		return err
	}
	r.Notef("line %d holds multiplicities: each copy is an item with the listed value, which makes %d items", number, len(originals))
	for i, row := range values {
		values[i] = lists.Select(row, originals)
	}
	return nil
}

// Recognize tells a Spliddit file from a table, where the file's name does not.
func Recognize(text string) (bool, error) {
	var first, second string
	var gap bool
	start, rows := 0, 0
	for number, line := range reading.Lines(text) {
		switch rows++; rows {
		case 1:
			if _, _, ok := parseHeader(line); !ok {
				return false, nil
			}
			first, start = line, number
		case 2:
			second, gap = line, number > start+1
		}
	}
	n, m, _ := parseHeader(first)
	twoColumns := countFields(second) == 2
	switch {
	case strings.Contains(first, "\t") && (twoColumns || countFields(second) != m):
		return false, nil
	case !twoColumns || gap && m == 2:
		return true, nil
	case m != 2:
		return false, nil
	}
	return false, fmt.Errorf("line %d, %s, could start a Spliddit file of %s or a table of %s: give --input-format spliddit or --input-format csv",
		start, phrase.Quote(first), phrase.Count(n, "agent"), phrase.Count(rows, "row"))
}
