package reading

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/rational"
)

// ByPlace returns the value of each place among m items, from the first: m down
// to 1, or as costs 1 up to m. The scores that were given, if any, may be fewer.
func (r *Reader) ByPlace(m int, costs bool) ([]*big.Rat, error) {
	switch {
	case len(r.Scores) > m && !r.AreWishes:
		return nil, fmt.Errorf("--scores gives %s, but there are only %s", phrase.Count(len(r.Scores), "value"), phrase.Count(m, "place"))
	case r.Scores != nil:
		return signed(r.Scores, costs), nil
	}
	scores := make([]*big.Rat, m)
	for k := range scores {
		scores[k] = rational.Int(m - k)
		if costs {
			scores[k] = rational.Int(-k - 1)
		}
	}
	return scores, nil
}

// Score returns the value that --scores gives to a folded word, or nil.
func (r *Reader) Score(word string, costs bool) *big.Rat {
	switch score, ok := r.Words[word]; {
	case !ok:
		return nil
	case score == nil:
		return r.Barred()
	default:
		return signed([]*big.Rat{score}, costs)[0]
	}
}

// signed returns copies of the scores, negated if they are costs.
func signed(scores []*big.Rat, costs bool) []*big.Rat {
	values := make([]*big.Rat, len(scores))
	for k, x := range scores {
		values[k] = new(big.Rat).Set(x)
		if costs {
			values[k].Neg(x)
		}
	}
	return values
}

// AtPlace returns the value of a place, counted from 1.
func AtPlace(scores []*big.Rat, place int) (*big.Rat, error) {
	if place > len(scores) {
		return nil, fmt.Errorf("--scores gives %s, and none for place %d", phrase.Count(len(scores), "value"), place)
	}
	return scores[place-1], nil
}

// NoteRanks warns that values were made of places, and records the value of each place up to the last that anyone has.
// Each value is one of the scores itself, and no copy.
func (r *Reader) NoteRanks(values [][]*big.Rat, scores []*big.Rat, costs bool) {
	how := fmt.Sprintf("the first choice is worth %d, the second %d, and so on; --scores gives others", len(scores), len(scores)-1)
	switch {
	case r.Scores != nil:
		how = "they are those of --scores"
	case costs:
		how = "the first choice costs 1, the second 2, and so on; --scores gives others"
	case r.AreWishes:
		how = "each place counts 1 less than the one before; --scores gives others"
	}
	r.Notef("the values are made up from rankings (%s), and only SD-EF and SD-EF1 do not depend on them", how)
	used := map[*big.Rat]bool{}
	for _, row := range values {
		for _, x := range row {
			used[x] = true
		}
	}
	for len(scores) > 0 && !used[scores[len(scores)-1]] {
		scores = scores[:len(scores)-1]
	}
	r.Places = &fair.Places{Values: scores, Wishes: r.AreWishes}
}

// CostUnlisted gives a cost to the blanks among costs that were made of places
// or categories: an item that someone passed over is not one that she does for free.
func (r *Reader) CostUnlisted(values [][]*big.Rat, cost *big.Rat) {
	if r.Unlisted != "" {
		return
	}
	blank, found := r.Blank(), 0
	for _, row := range values {
		for j, x := range row {
			if x == blank {
				row[j] = cost
				found++
			}
		}
	}
	if found > 0 {
		r.Warnf([]Offer{Try("bars it", "unlisted", "conflict"), Try("makes it free", "unlisted", "zero")},
			"an item that an agent does not list costs her %s, no less than any that she does (%s)",
			rational.Describe(rational.Neg(cost)), phrase.Count(found, "time"))
	}
}

// fromRanks turns an instance's places into values. Costs have been negated.
func (r *Reader) fromRanks(in *fair.Instance, costs bool) error {
	scores, err := r.ByPlace(in.M(), costs)
	if err != nil || in.M() == 0 {
		return err
	}
	for i, row := range in.Values {
		if j, err := r.scoreRow(row, scores, costs); err != nil {
			return fmt.Errorf("agent %s, item %s: %w", phrase.Quote(in.Agents[i]), phrase.Quote(in.Items[j]), err)
		}
	}
	if costs {
		r.CostUnlisted(in.Values, slices.MinFunc(scores, rational.Cmp))
	}
	r.NoteRanks(in.Values, scores, costs)
	return nil
}

// scoreRow replaces one agent's places by their scores. An error comes with its item.
func (r *Reader) scoreRow(row, scores []*big.Rat, costs bool) (item int, err error) {
	var ranked []int
	for j, x := range row {
		if x == r.blank || x == r.barred {
			continue
		}
		if costs {
			row[j] = rational.Neg(x)
		}
		if rational.Cmp(row[j], rational.Int(1)) < 0 || rational.Cmp(row[j], rational.Int(len(row))) > 0 && !r.AreWishes {
			return j, fmt.Errorf("%s is no place among %s: --ranks takes places from 1, and an empty cell for an unranked item",
				rational.Describe(row[j]), phrase.Count(len(row), "item"))
		}
		ranked = append(ranked, j)
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return rational.Cmp(row[a], row[b]) })
	for better := 0; better < len(ranked); {
		given, tied := row[ranked[better]], 1
		for better+tied < len(ranked) && rational.Cmp(row[ranked[better+tied]], given) == 0 {
			tied++
		}
		// Tied items share the best of their places, however the tie is written: 1,1,3 or 1,1,2 or 1.5,1.5,3.
		place := better + 1
		if tied == 1 && given.IsInt() {
			place = max(place, int(given.Num().Int64()))
		}
		if r.AreWishes { // After gaps or repeats, there may be more places than items.
			place = min(place, len(row)-len(ranked)+better+1)
		}
		score, err := AtPlace(scores, place)
		if err != nil {
			return ranked[better], err
		}
		for _, j := range ranked[better : better+tied] {
			row[j] = score
		}
		better += tied
	}
	return 0, nil
}
