package reading

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/fair"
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

// A TermError is a fault that lies in one term's numbers.
type TermError struct {
	Term Term
	error
}

// Settle gives an instance the terms of the file and of the flags. It leaves out
// those that change nothing, and makes the copies of items.
func (r *Reader) Settle(in *fair.Instance) error {
	if len(r.Flags) == 0 && r.Terms.Numbers == nil && r.Terms.AgentConflicts == nil && r.Terms.ItemConflicts == nil {
		return nil
	}
	for _, term := range AllTerms {
		if err := r.applyFlag(term, term.Side.NamesIn(in)); err != nil {
			return err
		}
	}
	if r.Terms.Numbers[ItemCopies] != nil {
		if err := r.copyItems(in); err != nil {
			return TermError{ItemCopies, err}
		}
	}
	var l fair.Limits
	if in.Limits != nil {
		l = *in.Limits
	}
	in.Limits = &l
	numbers := r.Terms.Numbers
	in.Entitlements = prevailing(r, Entitlements.Key, in.Entitlements, numbers[Entitlements])
	l.AgentCapacities = prevailing(r, AgentCapacities.Key, l.AgentCapacities, counts(numbers[AgentCapacities], fair.NoLimit))
	l.AgentMinimums = prevailing(r, AgentMinimums.Key, l.AgentMinimums, counts(numbers[AgentMinimums], 0))
	l.ItemCapacities = prevailing(r, ItemCapacities.Key, l.ItemCapacities, counts(numbers[ItemCapacities], 1))
	l.ItemMinimums = prevailing(r, ItemMinimums.Key, l.ItemMinimums, itemMinimums(in, numbers[ItemMinimums]))
	l.AgentConflicts = prevailing(r, "agent_conflicts", l.AgentConflicts, sortedSets(r.Terms.AgentConflicts))
	l.ItemConflicts = prevailing(r, "item_conflicts", l.ItemConflicts, sortedSets(r.Terms.ItemConflicts))
	if err := cmp.Or(
		checkMinimums(AgentMinimums, in.Agents, l.AgentMinimums, l.AgentCapacities, fair.NoLimit),
		checkMinimums(ItemMinimums, in.Items, l.ItemMinimums, l.ItemCapacities, 1),
	); err != nil {
		return err
	}
	if err := in.Validate(); err != nil {
		return TermError{Entitlements, err} // All that is left to go wrong is to have them with limits.
	}
	if !in.Has(fair.FeatureEntitlements) {
		in.Entitlements = nil
	}
	if !in.Has(fair.FeatureLimits) {
		in.Limits = nil
	}
	return nil
}

// prevailing prefers what an instance from another file has to the file's own.
func prevailing[T int | *big.Rat | []int](r *Reader, key string, given, own []T) []T {
	if given == nil {
		return own
	}
	if own != nil {
		r.Notef("its own %q are replaced by those of --valuations", key)
	}
	return given
}

// counts converts numbers that [Term.Check] has passed.
func counts(numbers []*big.Rat, usual int) []int {
	if numbers == nil {
		return nil
	}
	list := slices.Repeat([]int{usual}, len(numbers))
	for k, x := range numbers {
		if x != nil {
			list[k] = int(x.Num().Int64())
		}
	}
	return list
}

// itemMinimums is counts where the default is 0 for goods, and otherwise every seat.
func itemMinimums(in *fair.Instance, numbers []*big.Rat) []int {
	if numbers == nil || in.Kind() == fair.Goods {
		return counts(numbers, 0)
	}
	minimums := counts(numbers, 1)
	for j, seats := range in.Limits.ItemCapacities {
		if numbers[j] == nil {
			minimums[j] = seats
		}
	}
	return minimums
}

func sortedSets(lists [][]int) [][]int {
	for k, list := range lists {
		slices.Sort(list)
		lists[k] = slices.Compact(list)
	}
	return lists
}

func checkMinimums(term Term, names []string, minimums, capacities []int, usual int) error {
	for k, minimum := range minimums {
		capacity := usual
		if capacities != nil {
			capacity = capacities[k]
		}
		if minimum > capacity {
			return TermError{term, fmt.Errorf("the %s %s has the minimum %d, above its capacity of %d: lower the one or raise the other",
				term.Side.Noun, phrase.Quote(names[k]), minimum, capacity)}
		}
	}
	return nil
}

// NoteMinimums warns that a few negative values have made every seat one that must be filled.
func (r *Reader) NoteMinimums(in *fair.Instance) {
	if in.Limits != nil && in.Limits.ItemMinimums == nil && r.Flags[ItemMinimums] == "" && in.Kind() == fair.Mixed {
		r.Warnf([]Offer{Try("lets seats stay empty", "item-minimum", "0")}, "some values are negative, so by default every seat must be filled, even by someone who would rather not")
	}
}
