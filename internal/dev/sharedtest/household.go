package sharedtest

import (
	"encoding/csv"
	"os"
	"strconv"
	"testing"
)

// Household returns each survey respondent's values for 50 household items. It skips the test without them.
func Household(tb testing.TB) [][]int64 {
	tb.Helper()
	file, err := os.Open(Path(tb, "data/real/household.csv"))
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = file.Close() }() // it is only read
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	rows := make([][]int64, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = make([]int64, len(record))
		for j, cell := range record {
			if rows[i][j], err = strconv.ParseInt(cell, 10, 64); err != nil {
				tb.Fatal(err)
			}
		}
	}
	return rows
}
