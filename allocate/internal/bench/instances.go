package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// An instance is one row of the table.
type instance struct {
	name string
	// file returns the instance's path, having written it into dir if need be.
	file func(dir string) (string, error)
}

// A valuer draws one agent's value for an item from the item's common value,
// which is uniform from 1 to 1,000.
type valuer func(r *rand.Rand, common int64) int64

func independent(r *rand.Rand, _ int64) int64 { return 1 + r.Int64N(1000) }

// correlated is the common value, give or take a tenth.
func correlated(r *rand.Rand, common int64) int64 { return max(1, common*(900+r.Int64N(201))/1000) }

// noisy is the common value plus up to 100.
func noisy(r *rand.Rand, common int64) int64 { return common + r.Int64N(101) }

func identical(_ *rand.Rand, common int64) int64 { return common }

// nearlyIdentical differs between agents from the tenth digit on.
func nearlyIdentical(r *rand.Rand, common int64) int64 { return common*1e9 + r.Int64N(1000) }

// heavyTailed is correlated, with a few items worth many times the others.
func heavyTailed(r *rand.Rand, common int64) int64 { return correlated(r, 1e6/common) }

// bids is 0, 1 or 2, mostly 0, and higher for popular items.
func bids(r *rand.Rand, common int64) int64 { return max(0, 2-r.Int64N(20_000)/(common+100)) }

// instances lists the usual kinds, and then harder ones.
func instances(data string, seed uint64) []instance {
	generate := func(kind string, value valuer, n, m int) instance {
		return instance{fmt.Sprintf("%s-%dx%d", kind, n, m), func(dir string) (string, error) {
			return writeValues(filepath.Join(dir, "instance.json"), randomValues(value, n, m, seed))
		}}
	}
	preflib := func(name string) instance {
		return instance{name, func(string) (string, error) {
			path := filepath.Join(data, name+".cat")
			_, err := os.Stat(path)
			return path, err
		}}
	}
	return []instance{
		generate("independent", independent, 20, 200),
		generate("independent", independent, 100, 1000),
		generate("correlated", correlated, 100, 1000),
		generate("independent", independent, 100, 150),
		generate("correlated", correlated, 100, 150),
		preflib("preflib_00037-00000001"),
		preflib("preflib_00039-00000003"),
		{"household-200x50", func(dir string) (string, error) {
			return copyRows(filepath.Join(dir, "instance.csv"), filepath.Join(data, "household.csv"), 200, int(seed-1)*200)
		}},
		generate("independent", independent, 100, 10000),
		generate("correlated", correlated, 100, 10000),
		generate("noisy", noisy, 100, 1000),
		generate("identical", identical, 100, 1000),
		generate("identical", identical, 100, 150),
		generate("nearly-identical", nearlyIdentical, 100, 1000),
		generate("heavy-tailed", heavyTailed, 100, 1000),
		generate("heavy-tailed", heavyTailed, 100, 150),
		generate("bids", bids, 200, 2000),
		generate("independent", independent, 400, 4000),
		generate("independent", independent, 1000, 1000),
	}
}

func randomValues(value valuer, n, m int, seed uint64) [][]int64 {
	r := rand.New(rand.NewPCG(seed, 0))
	values := make([][]int64, n)
	for range m {
		common := 1 + r.Int64N(1000)
		for i := range values {
			values[i] = append(values[i], value(r, common))
		}
	}
	return values
}

func writeValues(path string, values [][]int64) (string, error) {
	text, err := json.Marshal(values)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile(path, text, 0o600)
}

// copyRows copies a table's header and count rows, after skipping some. It goes
// round to the first row again after the last.
func copyRows(path, source string, count, skip int) (string, error) {
	text, err := os.ReadFile(source)
	if err != nil {
		return "", err
	}
	lines := bytes.Split(bytes.TrimSpace(text), []byte("\n"))
	if len(lines) <= count {
		return "", fmt.Errorf("%s has fewer than %d rows", source, count)
	}
	kept := [][]byte{lines[0]}
	for k := range count {
		kept = append(kept, lines[1+(skip+k)%(len(lines)-1)])
	}
	return path, os.WriteFile(path, bytes.Join(kept, []byte("\n")), 0o600)
}
