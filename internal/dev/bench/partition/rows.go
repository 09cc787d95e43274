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
)

type row struct {
	line, bundles int
	values        []*big.Rat
	known         *big.Rat // nil if the share is not known
}

// A group is one line of the table.
type group struct {
	name string
	rows []row
}

// groupName splits the families of precise values by size, which decides their time.
func groupName(family string, items int) string {
	switch {
	case !strings.HasPrefix(family, "precise"):
		return family
	case items <= 39:
		return family + ", up to 39 items"
	case items <= 45:
		return family + ", 45 items"
	}
	return family + ", 50 items"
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
		g := group{name: groupName(in.Family, len(r.values))}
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
