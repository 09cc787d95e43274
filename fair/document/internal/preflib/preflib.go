// Package preflib reads PrefLib's preferences.
package preflib

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

const maxCategories = 10_000

// A header is what the "# KEY: value" lines of a PrefLib file say.
type header struct {
	title                            string
	alternatives, categories, voters int // -1 if not given
	names                            map[int]string
}

// Read reads categorical preferences: lines such as "3: {1,4},2,{}", for
// three voters who put alternatives 1 and 4 in the first category and 2 in the second.
func Read(r *reading.Reader, text string) (*written.Document, error) {
	h := header{alternatives: -1, categories: -1, voters: -1, names: map[int]string{}}
	voters := 0
	for number, line := range reading.Lines(text) {
		var err error
		if comment, ok := strings.CutPrefix(line, "#"); ok {
			err = h.add(comment)
		} else if n, _, ok := cutVoters(line); !ok {
			err = fmt.Errorf(`expected a number of voters and their categories, as in "1: {1,4},2,{}", found %s`, phrase.Quote(line))
		} else {
			voters += min(n, written.MaxAgents+1)
			err = written.CheckSize(voters, max(h.alternatives, 0))
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if err := h.check(voters); err != nil {
		return nil, err
	}
	items, err := h.items()
	if err != nil {
		return nil, err
	}
	scores, err := categoryScores(r, h.categories)
	if err != nil {
		return nil, err
	}
	values := make([][]*big.Rat, 0, voters)
	for number, line := range reading.Lines(text) {
		n, categories, ok := cutVoters(line)
		if !ok {
			continue
		}
		row, err := readRow(r, categories, scores, h.alternatives)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		values = append(values, row)
		for range n - 1 {
			values = append(values, slices.Clone(row))
		}
	}
	in, err := r.Instance(nil, items, values, r.Costs)
	return &written.Document{Title: h.title, Instance: in}, err
}

func cutVoters(line string) (voters int, categories string, ok bool) {
	before, categories, found := strings.Cut(line, ":")
	voters, ok = reading.ParseCount(before)
	return voters, categories, ok && found && voters > 0
}

func (h *header) add(comment string) error {
	key, value, _ := strings.Cut(comment, ":")
	key, value = strings.ToUpper(strings.TrimSpace(key)), strings.TrimSpace(value)
	setCount := func(field *int) error {
		n, ok := reading.ParseCount(value)
		if !ok || *field >= 0 && *field != n {
			return fmt.Errorf("%s must be one whole number, not %s", key, phrase.Quote(value))
		}
		*field = n
		return written.CheckSize(max(h.voters, 0), max(h.alternatives, 0))
	}
	switch key {
	case "TITLE":
		h.title = strings.Clone(value)
	case "DATA TYPE":
		if !strings.EqualFold(value, "cat") {
			return fmt.Errorf(`of PrefLib's data types only "cat" is read, and this is %s: rankings give no values`, phrase.Quote(value))
		}
	case "NUMBER ALTERNATIVES":
		return setCount(&h.alternatives)
	case "NUMBER CATEGORIES":
		return setCount(&h.categories)
	case "NUMBER VOTERS":
		return setCount(&h.voters)
	}
	if id, ok := strings.CutPrefix(key, "ALTERNATIVE NAME "); ok {
		j, ok := reading.ParseCount(id)
		if _, twice := h.names[j]; !ok || twice || j < 1 || j > written.MaxItems {
			return fmt.Errorf("alternatives are numbered from 1, each once, so %s cannot be one", phrase.Quote(id))
		}
		h.names[j] = value
	}
	return nil
}

func (h *header) check(voters int) error {
	switch {
	case h.alternatives < 0:
		return errors.New(`the line "# NUMBER ALTERNATIVES: m" is missing`)
	case h.categories < 0:
		return errors.New(`the line "# NUMBER CATEGORIES: k" is missing`)
	case h.categories > maxCategories:
		return fmt.Errorf("too many categories: the limit is %d", maxCategories)
	case h.voters >= 0 && h.voters != voters:
		return fmt.Errorf("NUMBER VOTERS is %d, but the lines count %d: if the file was cut short on purpose, correct or remove that line", h.voters, voters)
	}
	return written.CheckSize(voters, h.alternatives)
}

func (h *header) items() (*reading.Roster, error) {
	items, named := reading.NewRoster(reading.ItemSide), 0
	for j := range h.alternatives {
		name, ok := h.names[j+1]
		if ok {
			named++
		}
		if name == "" {
			name = reading.ItemSide.Prefix + strconv.Itoa(j)
		}
		if err := items.Add(name); err != nil {
			return nil, fmt.Errorf("ALTERNATIVE NAME %d: %w", j+1, err)
		}
	}
	if named < len(h.names) {
		return nil, fmt.Errorf("an ALTERNATIVE NAME has a number above NUMBER ALTERNATIVES, which is %d", h.alternatives)
	}
	return items, nil
}

// categoryScores returns the value of each category.
func categoryScores(r *reading.Reader, categories int) ([]*big.Rat, error) {
	given := r.Scores
	if given != nil && len(given) != categories {
		return nil, fmt.Errorf("--scores gives %s, but NUMBER CATEGORIES is %d", phrase.Count(len(given), "value"), categories)
	}
	scores := make([]*big.Rat, categories)
	for c := range scores {
		scores[c] = big.NewRat(int64(categories-1-c), 1)
		if given != nil {
			scores[c].Set(given[c])
		}
		if r.Costs {
			scores[c] = rational.Neg(scores[c])
		}
	}
	return scores, nil
}

func readRow(r *reading.Reader, text string, scores []*big.Rat, m int) ([]*big.Rat, error) {
	row := make([]*big.Rat, m)
	c := 0
	for more := true; more; c++ {
		var members string
		if inner, braced := strings.CutPrefix(strings.TrimSpace(text), "{"); braced {
			var closed bool
			var between string
			members, text, closed = strings.Cut(inner, "}")
			between, text, more = strings.Cut(text, ",")
			if !closed || strings.TrimSpace(between) != "" {
				return nil, fmt.Errorf(`category %d must end with "}", and a comma must come before the next`, c+1)
			}
		} else if members, text, more = strings.Cut(text, ","); strings.TrimSpace(members) == "" {
			return nil, fmt.Errorf("category %d is missing: an empty one is written {}", c+1)
		}
		if c == len(scores) {
			return nil, fmt.Errorf("more categories than NUMBER CATEGORIES, which is %d", len(scores))
		}
		if err := score(row, members, scores[c]); err != nil {
			return nil, err
		}
	}
	if c < len(scores) {
		return nil, fmt.Errorf("the line ends after category %d of %d: an empty one is written {}", c, len(scores))
	}
	zero := r.Numbers.Zero()
	for j := range row {
		if row[j] == nil {
			row[j] = zero
		}
	}
	return row, nil
}

// score gives a value to each alternative in a list such as "1,4".
func score(row []*big.Rat, members string, value *big.Rat) error {
	if strings.TrimSpace(members) == "" {
		return nil
	}
	for member := range strings.SplitSeq(members, ",") {
		j, ok := reading.ParseCount(member)
		if !ok || j < 1 || j > len(row) {
			return fmt.Errorf("unknown alternative %s: they are numbered from 1 to %d", phrase.Quote(member), len(row))
		}
		if row[j-1] != nil {
			return fmt.Errorf("alternative %d is listed twice", j)
		}
		row[j-1] = value
	}
	return nil
}
