package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/lp"
	"github.com/certify-fair/certify/exactlp/mps"
	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

var glpsol = flag.Bool("glpsol", false, "check the LP reader on all the Netlib problems, as glpsol --wlp rewrites them")

// Where the LP file and the MPS file read as the very same problem, nothing needs solving.
func TestRewrittenProblemsKeepTheirAnswers(t *testing.T) {
	if !*glpsol {
		t.Skip("it is slow; give -glpsol")
	}
	s := settings{data: sharedtest.Path(t, "data/netlib"), limit: time.Minute}
	problems, err := readIndex(filepath.Join(s.data, "optima.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range problems {
		original, rewritten, err := s.rewrite(t.Context(), p, t.TempDir())
		if err != nil {
			t.Fatalf("%s: %v", p.name, err)
		}
		// glpsol keeps the objective's constant only in a comment.
		if rewritten.Problem.Offset = original.Problem.Offset; identical(original, rewritten) {
			continue
		}
		solution, err := exactlp.Solve(t.Context(), rewritten.Problem, exactlp.Options{})
		if err = errors.Join(err, exactlp.Verify(rewritten.Problem, solution)); err != nil || !p.accepts(solution.Status.String(), solution.Objective) {
			t.Errorf("%s is not %s once it is rewritten; error %v", p.name, p.describe(), err)
		}
		t.Logf("%s is written differently", p.name)
	}
}

// distinctBrackets keeps names apart. glpsol writes [ ] as ( ), which gives two of forplan's columns one name.
var distinctBrackets = strings.NewReplacer("[", "{", "]", "}")

func (s *settings) rewrite(ctx context.Context, p problem, dir string) (original, rewritten *mps.Model, err error) {
	text, err := p.text(s.data)
	if err != nil {
		return nil, nil, err
	}
	if original, err = lp.ReadEither(ctx, bytes.NewReader(text), p.name+".mps", mps.Options{}); err != nil {
		return nil, nil, err
	}
	path, input := filepath.Join(dir, p.name+".lp"), []byte(distinctBrackets.Replace(string(text)))
	if _, err := bench.Run(ctx, s.limit, input, "glpsol", "--mps", "/dev/stdin", "--check", "--wlp", path); err != nil {
		return nil, nil, err
	}
	if text, err = os.ReadFile(path); err != nil {
		return nil, nil, err
	}
	rewritten, err = lp.ReadEither(ctx, bytes.NewReader(text), path, mps.Options{})
	return original, rewritten, err
}

// identical reports whether two problems with one constant differ at most in their names and the order of their columns.
func identical(a, b *mps.Model) bool {
	return a.Problem.Maximize == b.Problem.Maximize && slices.Equal(spell(a.Problem), spell(b.Problem))
}

// spell writes out each row's bounds, and then the columns, sorted.
func spell(p *exactlp.Problem) []string {
	var lines []string
	for _, bounds := range p.Rows {
		lines = append(lines, fmt.Sprint(bounds))
	}
	for _, column := range p.Columns {
		var terms []string
		for _, e := range column.Entries {
			if e.Value.Sign() != 0 {
				terms = append(terms, fmt.Sprint(e))
			}
		}
		slices.Sort(terms)
		lines = append(lines, fmt.Sprint(cmp.Or(column.Cost, new(big.Rat)), column.Bounds, terms))
	}
	slices.Sort(lines[len(p.Rows):])
	return lines
}
