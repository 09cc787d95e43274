package exactlp_test

import (
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/mps"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/rational"
)

// TestNetlib solves the smaller problems, and also their duals and shuffled copies, which
// have the same optimum and look quite different to a solver.
func TestNetlib(t *testing.T) {
	const mostNonzeros = 5000
	dir := sharedtest.Path(t, "data/netlib")
	index, err := os.ReadFile(filepath.Join(dir, "optima.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(index)) {
		fields := strings.Split(line, "\t")
		if nonzeros, err := strconv.Atoi(fields[3]); err != nil || nonzeros > mostNonzeros {
			continue
		}
		t.Run(fields[0], func(t *testing.T) {
			file, err := os.Open(filepath.Join(dir, fields[0]+".mps.gz"))
			if err != nil {
				t.Fatal(err)
			}
			defer file.Close() //nolint:errcheck // it is only read
			model, err := mps.Read(t.Context(), file, mps.Options{})
			if err != nil {
				t.Fatal(err)
			}
			p := model.Problem
			for k, variant := range []*exactlp.Problem{p, shuffled(p, 1), dualOf(p)} {
				s, err := exactlp.Solve(t.Context(), variant, exactlp.Options{})
				if err == nil {
					err = exactlp.Verify(variant, s)
				}
				switch {
				case err != nil:
					t.Errorf("variant %d: %v", k, err)
				case (s.Status == exactlp.Optimal) != (fields[4] == "optimal") || k == 0 && s.Status.String() != fields[4]:
					t.Errorf("variant %d is %v, but the problem is %s", k, s.Status, fields[4])
				case s.Status == exactlp.Optimal && s.Objective.RatString() != fields[5]:
					t.Errorf("variant %d: objective %v, want %s", k, s.Objective, fields[5])
				}
			}
		})
	}
}

func shuffled(p *exactlp.Problem, seed uint64) *exactlp.Problem {
	r := rand.New(rand.NewPCG(seed, 0))
	q, place := &exactlp.Problem{Offset: p.Offset, Rows: slices.Clone(p.Rows)}, r.Perm(len(p.Rows))
	for i, bounds := range p.Rows {
		q.Rows[place[i]] = bounds
	}
	for _, j := range r.Perm(len(p.Columns)) {
		entries := slices.Clone(p.Columns[j].Entries)
		for k := range entries {
			entries[k].Row = place[entries[k].Row]
		}
		q.AddColumn(p.Columns[j].Cost, p.Columns[j].Bounds, entries...)
	}
	return q
}

// dualOf returns the dual of a minimisation: a row for each column, and a price for each bound.
func dualOf(p *exactlp.Problem) *exactlp.Problem {
	q, zero := &exactlp.Problem{Maximize: true, Offset: p.Offset}, new(big.Rat)
	price := func(b exactlp.Bounds, entries ...exactlp.Entry) {
		if b.Lower != nil && b.Lower == b.Upper {
			q.AddColumn(b.Lower, exactlp.Bounds{}, entries...)
			return
		}
		if b.Lower != nil {
			q.AddColumn(b.Lower, exactlp.AtLeast(zero), entries...)
		}
		if b.Upper != nil {
			q.AddColumn(b.Upper, exactlp.AtMost(zero), entries...)
		}
	}
	rows := make([][]exactlp.Entry, len(p.Rows))
	for j, column := range p.Columns {
		cost := column.Cost
		if cost == nil {
			cost = zero
		}
		q.AddRow(exactlp.Exactly(cost))
		price(column.Bounds, exactlp.Entry{Row: j, Value: rational.Int(1)})
		for _, e := range column.Entries {
			rows[e.Row] = append(rows[e.Row], exactlp.Entry{Row: j, Value: e.Value})
		}
	}
	for i, bounds := range p.Rows {
		price(bounds, rows[i]...)
	}
	return q
}
