// Package preflib reads PrefLib's preferences.
package preflib

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
	"github.com/certify-fair/certify/rational"
)

// Read reads lines such as "3: {1,4},2", for three voters who put alternatives
// 1 and 4 in the first category or place, and 2 in the next. The file's
// extension is its data type, unless the header says otherwise.
func Read(r *reading.Reader, text, extension string) (*written.Document, error) {
	h := header{alternatives: -1, categories: -1, voters: -1, names: map[int]string{}, categoryNames: map[int]string{}}
	if first, _ := reading.CutLine(strings.TrimSpace(text)); reading.IsDigits(strings.TrimSpace(first)) {
		return nil, errors.New(`this is PrefLib's older layout, its format before 2022, which starts with a bare number: download the file again, in the format whose lines start with "#"`)
	}
	voters := 0
	for number, line := range reading.Lines(text) {
		var err error
		if comment, ok := strings.CutPrefix(line, "#"); ok {
			err = h.add(comment)
		} else if n, _, ok := cutVoters(line); !ok {
			err = fmt.Errorf(`expected a number of voters and their preferences, as in "1: {1,4},2,{}", found %s`, phrase.Quote(line))
		} else {
			voters += min(n, written.MaxAgents+1)
			err = written.CheckSize(voters, max(h.alternatives, 0))
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if h.kind == "" {
		h.kind = "cat"
		if h.categories < 0 && slices.Contains(Kinds, extension) {
			h.kind = extension
		}
	}
	if err := h.check(voters); err != nil {
		return nil, err
	}
	items, err := h.items()
	if err != nil {
		return nil, err
	}
	scores, err := h.scores(r)
	if err != nil {
		return nil, err
	}
	values := make([][]*big.Rat, 0, voters)
	for number, line := range reading.Lines(text) {
		n, categories, ok := cutVoters(line)
		if !ok {
			continue
		}
		row, err := h.readRow(r, categories, scores)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		values = append(values, row)
		for range n - 1 {
			values = append(values, slices.Clone(row))
		}
	}
	h.noteAssumptions(r, values, scores)
	if r.Costs && len(scores) > 0 {
		r.CostUnlisted(values, h.unlistedCost(r, scores))
	}
	if r.UsedScores = true; h.kind != "cat" {
		r.NoteRanks(values, scores, r.Costs)
	}
	r.Ranks = false // The places are values already.
	in, err := r.Instance(nil, items, values, r.Costs)
	return &written.Document{Title: h.title, Instance: in}, err
}

// noteAssumptions warns of what the file does not say: which category is best, and what it means to leave an alternative out.
func (h *header) noteAssumptions(r *reading.Reader, values [][]*big.Rat, scores []*big.Rat) {
	scored := r.Scores != nil || r.Words != nil
	if h.imbued && !scored {
		r.Notef("the file is imbued: what a voter did not rank was added as a tie at the end, and so is worth nearly as much as her last choice; " +
			"read its twin of incomplete rankings (.soi or .toi), or give the value of each place with --scores")
	}
	if h.kind != "cat" || h.categories < 2 {
		return
	}
	if best := h.categoryName(0); !scored && best != "" && !reading.MeansYes(best) && !strings.EqualFold(best, "approved") {
		var list []string
		for c, score := range scores[:min(len(scores), 20)] {
			list = append(list, phrase.Quote(h.categoryName(c))+" "+score.RatString())
		}
		r.Notef("the first category is taken for the best, with these values: %s; --scores gives others", strings.Join(list, ", "))
	}
	leavesOut := func(row []*big.Rat) bool { return slices.Contains(row, r.Blank()) }
	if r.Unlisted == "" && !r.Costs && slices.ContainsFunc(values, leavesOut) {
		r.Warnf([]reading.Offer{reading.Try("bars it", "unlisted", "conflict"), reading.Try("ends this warning", "unlisted", "zero")},
			"an alternative that a voter puts in no category is worth 0 to her, and she may get it, though among reviewers' bids it is a conflict")
	}
}

func cutVoters(line string) (voters int, categories string, ok bool) {
	before, categories, found := strings.Cut(line, ":")
	voters, ok = reading.ParseCount(before)
	return voters, categories, ok && found && voters > 0
}

// scores returns the value of each category or place.
func (h *header) scores(r *reading.Reader) ([]*big.Rat, error) {
	switch {
	case h.kind != "cat" && r.Words != nil:
		return nil, errors.New("rankings have no words: --scores takes a value for each place, such as 5,3,1")
	case h.kind != "cat":
		return r.ByPlace(h.alternatives, r.Costs)
	case r.Ranks:
		return nil, errors.New("--ranks does not apply to categories: --scores gives their values")
	case r.Words != nil:
		return h.scoresByName(r)
	case r.Scores != nil && len(r.Scores) != h.categories:
		return nil, fmt.Errorf("--scores gives %s, but NUMBER CATEGORIES is %d", phrase.Count(len(r.Scores), "value"), h.categories)
	case r.Scores != nil, r.Costs, h.categories == 1: // One category holds what a voter approves.
		return r.ByPlace(h.categories, r.Costs)
	}
	scores := make([]*big.Rat, h.categories)
	for c := range scores {
		scores[c] = rational.Int(h.categories - 1 - c)
	}
	return scores, nil
}

func (h *header) scoresByName(r *reading.Reader) ([]*big.Rat, error) {
	scores := make([]*big.Rat, h.categories)
	names := make([]string, len(scores))
	for c := range names {
		names[c] = reading.Fold(h.categoryName(c))
		scores[c] = r.Score(names[c], r.Costs)
	}
	for _, word := range slices.Sorted(maps.Keys(r.Words)) {
		if !slices.Contains(names, word) {
			return nil, fmt.Errorf("--scores names %s, but the categories are %s", phrase.Quote(word), phrase.QuoteSome(names))
		}
	}
	if c := slices.Index(scores, nil); c >= 0 {
		return nil, fmt.Errorf("--scores gives no value for category %d", c+1)
	}
	return scores, nil
}

// unlistedCost is the worst score. Below a sole category, which is what voters approve, it is worse still.
func (h *header) unlistedCost(r *reading.Reader, scores []*big.Rat) *big.Rat {
	if h.kind == "cat" && len(scores) == 1 && r.Scores == nil && r.Words == nil {
		return rational.Int(-2)
	}
	return slices.MinFunc(scores, rational.Cmp)
}

// readRow reads one voter's groups: her categories, or the alternatives that tie at each place.
func (h *header) readRow(r *reading.Reader, text string, scores []*big.Rat) ([]*big.Rat, error) {
	groups, err := cutGroups(text, h.alternatives+maxCategories)
	switch {
	case err != nil:
		return nil, err
	case h.kind == "cat" && len(groups) > len(scores):
		return nil, fmt.Errorf("more categories than NUMBER CATEGORIES, which is %d", len(scores))
	case h.kind == "cat" && len(groups) < len(scores):
		return nil, fmt.Errorf("the line ends after category %d of %d: an empty one is written {}", len(groups), len(scores))
	}
	row, listed, first := make([]*big.Rat, h.alternatives), 0, firstOf(h.names)
	for c, members := range groups {
		if strings.TrimSpace(members) == "" {
			continue
		}
		place := min(listed+1, h.alternatives) // Past the last place, a member is found to be unknown or repeated.
		if h.kind == "cat" {
			place = c + 1
		}
		for member := range strings.SplitSeq(members, ",") {
			number, ok := reading.ParseCount(member)
			j := number - first
			if !ok || j < 0 || j >= len(row) {
				return nil, fmt.Errorf("unknown alternative %s: they are numbered from %d to %d", phrase.Quote(member), first, first+len(row)-1)
			}
			if row[j] != nil {
				return nil, fmt.Errorf("alternative %d is listed twice", number)
			}
			if row[j], err = reading.AtPlace(scores, place); err != nil {
				return nil, err
			}
			listed++
		}
	}
	if complete := h.kind == "soc" || h.kind == "toc"; complete && listed < len(row) {
		return nil, fmt.Errorf("the line ranks %d of %d alternatives, but the data type %s ranks them all: that of incomplete rankings is %si", listed, len(row), h.kind, h.kind[:2])
	}
	for j := range row {
		if row[j] == nil {
			row[j] = r.Blank()
		}
	}
	return row, nil
}

// cutGroups cuts "{1,4},2,{}" into "1,4", "2" and "". It stops after more than most.
func cutGroups(text string, most int) (groups []string, err error) {
	for more := strings.TrimSpace(text) != ""; more && len(groups) <= most; {
		var members string
		if inner, braced := strings.CutPrefix(strings.TrimSpace(text), "{"); braced {
			var closed bool
			var between string
			members, text, closed = strings.Cut(inner, "}")
			between, text, more = strings.Cut(text, ",")
			if !closed || strings.TrimSpace(between) != "" {
				return nil, fmt.Errorf(`group %d must end with "}", and a comma must come before the next`, len(groups)+1)
			}
		} else if members, text, more = strings.Cut(text, ","); strings.TrimSpace(members) == "" {
			return nil, fmt.Errorf("group %d is missing: an empty one is written {}", len(groups)+1)
		}
		groups = append(groups, members)
	}
	if len(groups) > most {
		return nil, errors.New("the line has more groups than there are alternatives and categories")
	}
	return groups, nil
}
