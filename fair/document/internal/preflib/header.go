package preflib

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
)

const maxCategories = 10_000

// Kinds are the data types that are read, which are also the files' extensions:
// categories, and strict or tied orders that are complete or incomplete.
var Kinds = []string{"cat", "soc", "soi", "toc", "toi"}

// A header is what the "# KEY: value" lines of a PrefLib file say.
type header struct {
	title                            string
	alternatives, categories, voters int            // -1 if not given
	kind                             string         // the data type, in lower case; empty if not given
	categoryNames                    map[int]string // by number
	imbued                           bool           // what a voter did not rank was added, as a tie at the end
	names                            map[int]string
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
		if h.kind = strings.ToLower(value); !slices.Contains(Kinds, h.kind) {
			return fmt.Errorf("the data type is %s, and only these are read: %s", phrase.Quote(value), strings.Join(Kinds, ", "))
		}
	case "MODIFICATION TYPE":
		h.imbued = strings.EqualFold(value, "imbued")
	case "NUMBER ALTERNATIVES":
		return setCount(&h.alternatives)
	case "NUMBER CATEGORIES":
		return setCount(&h.categories)
	case "NUMBER VOTERS":
		return setCount(&h.voters)
	}
	if id, ok := strings.CutPrefix(key, "CATEGORY NAME "); ok {
		if c, ok := reading.ParseCount(id); ok {
			h.categoryNames[c] = value
		}
	}
	if id, ok := strings.CutPrefix(key, "ALTERNATIVE NAME "); ok {
		j, ok := reading.ParseCount(id)
		if _, twice := h.names[j]; !ok || twice || j > written.MaxItems {
			return fmt.Errorf("alternatives are numbered from 1 or from 0, each once, so %s cannot be one", phrase.Quote(id))
		}
		h.names[j] = value
	}
	return nil
}

func (h *header) check(voters int) error {
	switch {
	case h.alternatives < 0:
		return errors.New(`the line "# NUMBER ALTERNATIVES: m" is missing`)
	case h.categories < 0 && h.kind == "cat":
		return errors.New(`the line "# NUMBER CATEGORIES: k" is missing`)
	case h.categories > maxCategories:
		return fmt.Errorf("too many categories: the limit is %d", maxCategories)
	case h.voters >= 0 && h.voters != voters:
		return fmt.Errorf("NUMBER VOTERS is %d, but the lines count %d: if the file was cut short on purpose, correct or remove that line", h.voters, voters)
	}
	return written.CheckSize(voters, h.alternatives)
}

// firstOf is the number of the first alternative or category: 1, unless one with the number 0 has a name.
func firstOf(names map[int]string) int {
	if _, named := names[0]; named {
		return 0
	}
	return 1
}

// categoryName returns the name of a category, counted from 0, or "".
func (h *header) categoryName(c int) string { return h.categoryNames[c+firstOf(h.categoryNames)] }

func (h *header) items() (*reading.Roster, error) {
	items, named := reading.NewRoster(reading.ItemSide), 0
	for j := range h.alternatives {
		name, ok := h.names[j+firstOf(h.names)]
		if ok {
			named++
		}
		if name == "" {
			name = reading.ItemSide.Prefix + strconv.Itoa(j)
		}
		if err := items.Add(name); err != nil {
			return nil, fmt.Errorf("ALTERNATIVE NAME %d: %w", j+firstOf(h.names), err)
		}
	}
	if named < len(h.names) {
		return nil, fmt.Errorf("an ALTERNATIVE NAME has a number above NUMBER ALTERNATIVES, which is %d", h.alternatives)
	}
	return items, nil
}
