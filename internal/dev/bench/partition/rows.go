package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"
)

type row struct {
	line, bundles int
	values        []*big.Rat
	known         *big.Rat // nil if the share is not known
}

// A group is one line of the table.
type group struct {
	name   string
	target target
	rows   []row
}

// A target asks that each of some percentages of the rows be solved within a time.
type target []struct {
	percent int
	within  time.Duration
}

func (t target) String() string {
	var parts []string
	for _, part := range t {
		who := fmt.Sprintf("%d%%", part.percent)
		if part.percent == 100 {
			who = "each"
		}
		parts = append(parts, who+" under "+brief(part.within))
	}
	return strings.Join(parts, ", ")
}

// met takes the times in ascending order, of which the first so many are of solved rows.
func (t target) met(times []time.Duration, solved int) bool {
	for _, part := range t {
		if n := (len(times)*part.percent + 99) / 100; n > solved || times[n-1] >= part.within {
			return false
		}
	}
	return true
}

// classify gives the group of a row of some family and size.
func classify(family string, items int) group {
	each := func(suffix string, milliseconds time.Duration) group {
		return group{name: family + suffix, target: target{{100, milliseconds * time.Millisecond}}}
	}
	switch precise := strings.HasPrefix(family, "precise"); {
	case precise && items <= 39:
		return each(", up to 39 items", 100)
	case precise && items <= 45:
		return each(", 45 items", 700)
	case precise:
		return each(", 50 items", 2500)
	case family == "everyday":
		return each("", 20)
	case family == "tight":
		return each("", 5000)
	}
	return group{name: family, target: target{{95, time.Second}, {99, 10 * time.Second}}}
}

// readGroups reads a file with a row on each line. A seed other than 0 redraws the values.
func readGroups(path string, seed uint64) ([]group, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	var groups []group
	for i, line := range bytes.Split(bytes.TrimSpace(text), []byte("\n")) {
		var in struct {
			Family  string
			Bundles int
			MMS     *int64
			Values  []int64
		}
		if err := json.Unmarshal(line, &in); err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, i+1, err)
		}
		r := row{line: i + 1, bundles: in.Bundles}
		if in.MMS != nil && seed == 0 {
			r.known = big.NewRat(*in.MMS, 1)
		}
		for _, v := range in.Values {
			if seed != 0 {
				low, high := slices.Min(in.Values), slices.Max(in.Values)
				v = low + int64(rng.Uint64N(uint64(high-low)+1))
			}
			r.values = append(r.values, big.NewRat(v, 1))
		}
		g := classify(in.Family, len(r.values))
		at := slices.IndexFunc(groups, func(other group) bool { return other.name == g.name })
		if at < 0 {
			at, groups = len(groups), append(groups, g)
		}
		groups[at].rows = append(groups[at].rows, r)
	}
	slices.SortStableFunc(groups, func(a, b group) int {
		first, _, _ := strings.Cut(a.name, ",")
		second, _, _ := strings.Cut(b.name, ",")
		return strings.Compare(first, second)
	})
	return groups, nil
}
