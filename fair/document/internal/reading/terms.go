package reading

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// A Term is a number that each agent, or each item, has beside the values.
type Term struct {
	Key  string // in JSON
	Flag string // empty if there is none
	Side Side
}

// The terms.
var (
	Entitlements    = Term{"entitlements", "--entitlements", AgentSide}
	AgentCapacities = Term{"agent_capacities", "--agent-capacity", AgentSide}
	AgentMinimums   = Term{"agent_minimums", "--agent-minimum", AgentSide}
	ItemCapacities  = Term{"item_capacities", "--item-capacity", ItemSide}
	ItemMinimums    = Term{"item_minimums", "--item-minimum", ItemSide}
	ItemCopies      = Term{"item_copies", "", ItemSide}

	AllTerms = []Term{Entitlements, AgentCapacities, AgentMinimums, ItemCapacities, ItemMinimums, ItemCopies}
)

// Check refuses a number that the term cannot be. Nil stands for the default.
func (t Term) Check(x *big.Rat) error {
	switch {
	case t == Entitlements && x == nil:
		return errors.New("an entitlement is missing: give every agent a positive one")
	case x == nil:
	case t == Entitlements && x.Sign() <= 0:
		return fmt.Errorf("an entitlement must be positive, and this is %s: leave out an agent who is owed nothing", rational.Describe(x))
	case t == ItemCopies && (!written.IsCount(x) || x.Sign() == 0):
		return fmt.Errorf("a number of copies is a whole number from 1, and this is %s", rational.Describe(x))
	case t != Entitlements && !written.IsCount(x):
		return fmt.Errorf("a limit is a whole number from 0 to %d, and this is %s", written.MaxCount, rational.Describe(x))
	}
	return nil
}

// Terms are what a file says of its agents and items beside their values.
type Terms struct {
	// Numbers has one for each agent or item, or nil for its default.
	Numbers                       map[Term][]*big.Rat
	AgentConflicts, ItemConflicts [][]int
}

// Set records a term's numbers.
func (t *Terms) Set(term Term, numbers []*big.Rat) {
	if t.Numbers == nil {
		t.Numbers = map[Term][]*big.Rat{}
	}
	t.Numbers[term] = numbers
}

// Label returns the name of the column or row that a term's flag gives, or "".
func (r *Reader) Label(term Term) string {
	if text := r.Flags[term]; strings.ContainsFunc(text, unicode.IsLetter) && parseList(text) == nil {
		return text
	}
	return ""
}

// SetLabelled records the numbers of the column or row that a term's flag names.
func (r *Reader) SetLabelled(term Term, numbers []*big.Rat) {
	if r.labelled == nil {
		r.labelled = map[Term]bool{}
	}
	r.labelled[term] = true
	r.Terms.Set(term, numbers)
}

// parseList reads "40,30,20" or "2:1:1". It returns nil for anything else.
func parseList(text string) (numbers []*big.Rat) {
	for field := range strings.SplitSeq(strings.ReplaceAll(text, ":", ","), ",") {
		x, err := rational.Parse(field)
		if err != nil {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// applyFlag puts the numbers of a term's flag in place of the file's.
func (r *Reader) applyFlag(term Term, names []string) error {
	text := r.Flags[term]
	if text == "" || r.labelled[term] {
		return nil
	}
	numbers := parseList(text)
	switch {
	case r.Label(term) != "":
		return fmt.Errorf("%s: %s is no list of numbers, and the file has no column or row of that name", term.Flag, phrase.Quote(text))
	case numbers == nil:
		return fmt.Errorf("%s: %s is no list of numbers such as 3,2,1", term.Flag, phrase.Quote(text))
	case len(numbers) == 1 && term != Entitlements:
		numbers = slices.Repeat(numbers, len(names))
	case len(numbers) != len(names):
		return fmt.Errorf("%s gives %s for %s: give one for each", term.Flag, phrase.Count(len(numbers), "number"), phrase.Count(len(names), term.Side.Noun))
	}
	for k, x := range numbers {
		if err := term.Check(x); err != nil {
			return fmt.Errorf("%s, for the %s %s: %w", term.Flag, term.Side.Noun, phrase.Quote(names[k]), err)
		}
	}
	if r.Terms.Numbers[term] != nil {
		r.Notef("%s replaces the file's %q", term.Flag, term.Key)
	}
	r.Terms.Set(term, numbers)
	return nil
}
