package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/lp"
	"github.com/certify-fair/certify/exactlp/mps"
	"github.com/certify-fair/certify/internal/dev/bench"
)

// checkRewritten demands that each problem, as glpsol --wlp writes it, has the answer of its MPS file.
// Where the two read as the very same problem, nothing needs solving.
func (s *settings) checkRewritten(ctx context.Context, problems []problem, dir string, out io.Writer) error {
	if !bench.Installed(out, "glpsol", "glpk-utils") {
		return nil
	}
	same := 0
	for _, p := range problems {
		original, rewritten, err := s.rewrite(ctx, p, dir)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		if original.Problem.Offset != nil && original.Problem.Offset.Sign() != 0 {
			fmt.Fprintf(out, "%s: glpsol keeps the objective's constant only in a comment; it is put back\n", p.name)
		}
		rewritten.Problem.Offset = original.Problem.Offset
		if identical(original, rewritten) {
			same++
			continue
		}
		solution, err := exactlp.Solve(ctx, rewritten.Problem, exactlp.Options{})
		if err = errors.Join(err, exactlp.Verify(rewritten.Problem, solution)); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		if !p.accepts(solution.Status.String(), solution.Objective) {
			return fmt.Errorf("%s: the rewritten problem is %v at %v, not %s", p.name, solution.Status, solution.Objective, p.describe())
		}
		fmt.Fprintf(out, "%s: written differently, with the same answer\n", p.name)
	}
	fmt.Fprintf(out, "Of %d problems, %d read exactly as their MPS files do, and the other %d have the same answer.\n", len(problems), same, len(problems)-same)
	return nil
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
