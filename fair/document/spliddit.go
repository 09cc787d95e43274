package document

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// splidditOrTable tells the two apart where the file's name does not.
func splidditOrTable(text string) (Format, error) {
	var first, second string
	var gap bool
	start, rows := 0, 0
	for number, line := range lines(text) {
		switch rows++; rows {
		case 1:
			if _, _, ok := splidditHeader(line); !ok {
				return CSV, nil
			}
			first, start = line, number
		case 2:
			second, gap = line, number > start+1
		}
	}
	n, m, _ := splidditHeader(first)
	twoColumns := countFields(second) == 2
	switch {
	case strings.Contains(first, "\t") && (twoColumns || countFields(second) != m):
		return CSV, nil
	case !twoColumns || gap && m == 2:
		return Spliddit, nil
	case m != 2:
		return CSV, nil
	}
	return "", fmt.Errorf("line %d, %s, could start a Spliddit file of %s or a table of %s: give --input-format spliddit or --input-format csv",
		start, quote(first), count(n, "agent"), count(rows, "row"))
}

func countFields(line string) (n int) {
	for range strings.FieldsSeq(line) {
		n++
	}
	return n
}

func splidditHeader(line string) (n, m int, ok bool) {
	if countFields(line) != 2 {
		return 0, 0, false
	}
	fields := strings.Fields(line)
	n, nOK := parseCount(fields[0])
	m, mOK := parseCount(fields[1])
	return n, m, nOK && mOK
}

// parseCount reads a whole number. One beyond every limit comes back as 2^31-1.
func parseCount(text string) (int, bool) {
	if text = strings.TrimSpace(text); !isDigits(text) {
		return 0, false
	}
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return math.MaxInt32, true
	}
	return int(n), true
}

// readSpliddit reads "n m", n rows of m values, and maybe a row of m multiplicities.
func (r *reader) readSpliddit(text string) (*Document, error) {
	var values [][]*big.Rat
	n, m, rows := 0, 0, -1
	for number, line := range lines(text) {
		var err error
		switch {
		case rows < 0:
			var ok bool
			if n, m, ok = splidditHeader(line); !ok {
				err = fmt.Errorf("a Spliddit file starts with the numbers of agents and of items, not with %s", quote(line))
			} else {
				err = checkSize(n, m)
			}
		case rows > n:
			err = fmt.Errorf("one row too many: the first line announces %s, and only a row of multiplicities may follow theirs", count(n, "agent"))
		case countFields(line) != m:
			err = fmt.Errorf("this row has %s, but the first line announces %s", count(countFields(line), "number"), count(m, "item"))
		case rows < n:
			var row []*big.Rat
			row, err = r.splidditRow(line, m)
			values = append(values, row)
		default:
			err = r.multiply(values, line, number)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		rows++
	}
	if m == 0 {
		values = filled(n, 0, nil) // Its rows are blank lines.
	}
	if len(values) < n {
		return nil, fmt.Errorf("the first line announces %s, but the file ends after %s", count(n, "agent"), count(len(values), "row"))
	}
	in, err := r.instance(nil, nil, values, r.opts.Costs)
	return &Document{Instance: in}, err
}

func (r *reader) splidditRow(line string, m int) ([]*big.Rat, error) {
	row := make([]*big.Rat, 0, m)
	for field := range strings.FieldsSeq(line) {
		x, err := r.numbers.parse(field, r.opts.Costs)
		if err != nil {
			return nil, fmt.Errorf("value %d: %w", len(row)+1, err)
		}
		row = append(row, x)
	}
	return row, nil
}

// multiply repeats each column of values as often as the line says.
func (r *reader) multiply(values [][]*big.Rat, line string, number int) error {
	var source []int // the column that each item copies
	plain := true
	for j, field := range strings.Fields(line) {
		copies, ok := parseCount(field)
		if !ok || copies == 0 {
			return errors.New("the row after the agents' holds multiplicities, which are positive integers, not " + quote(field))
		}
		if err := checkSize(len(values), len(source)+min(copies, maxItems+1)); err != nil {
			return err
		}
		for range copies {
			source = append(source, j)
		}
		plain = plain && copies == 1
	}
	if plain {
		return nil
	}
	r.notef("line %d holds multiplicities: each copy is an item with the listed value, which makes %d items", number, len(source))
	for i, row := range values {
		values[i] = make([]*big.Rat, len(source))
		for k, j := range source {
			values[i][k] = row[j]
		}
	}
	return nil
}
