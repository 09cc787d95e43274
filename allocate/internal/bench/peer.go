package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/certify-fair/certify/allocate/internal/bobw"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/rational"
)

// compared are the instances whose whole work is one LP3.
var compared = regexp.MustCompile(`^(independent|correlated)-(20x200|100x1000)$`)

// comparePeer prints the time of one LP3 here and in esolver.
func (s *settings) comparePeer(ctx context.Context, out io.Writer, dir string) error {
	if s.peer == 0 || !bench.Installed(out, "esolver", "qsopt-ex") {
		return nil
	}
	header := "\n| LP3 of | certify | QSopt_ex | Optima |\n|---|--:|--:|---|\n"
	for _, in := range instances(s.data, s.seed) {
		if !compared.MatchString(in.name) || !s.only.MatchString(in.name) {
			continue
		}
		cells, err := s.peerRow(ctx, in, dir)
		if err != nil {
			return fmt.Errorf("LP3 of %s: %w", in.name, err)
		}
		fmt.Fprintf(out, "%s| %s | %s |\n", header, in.name, cells)
		header = ""
	}
	return nil
}

func (s *settings) peerRow(ctx context.Context, in instance, dir string) (string, error) {
	path, err := in.file(dir)
	if err != nil {
		return "", err
	}
	doc, _, err := document.ReadFile(path, document.Options{})
	if err != nil {
		return "", err
	}
	lp, err := solveLP3(ctx, doc.Instance)
	if err != nil {
		return "", err
	}
	program, answer := filepath.Join(dir, "lp3.mps"), filepath.Join(dir, "lp3.sol")
	if err := os.WriteFile(program, lp.mps(), 0o600); err != nil {
		return "", err
	}
	peer, err := bench.Run(ctx, s.peer, nil, "esolver", "-O", answer, program)
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Sprintf("%.3f s | over %g s | ", lp.took.Seconds(), s.peer.Seconds()), nil
	} else if err != nil {
		return "", err
	}
	text, err := os.ReadFile(answer)
	if err != nil {
		return "", err
	}
	if !bytes.Contains(text, []byte("Value = "+rational.Neg(lp.welfare).RatString()+"\n")) {
		return "", errors.New("esolver's optimum differs")
	}
	return fmt.Sprintf("%.3f s | %.3f s | equal", lp.took.Seconds(), peer.Wall.Seconds()), nil
}

// An lp3 is the LP3 of an instance's first matching, with its optimum.
type lp3 struct {
	*fair.Instance
	completion bobw.Completion
	totals     []*big.Rat
	welfare    *big.Rat
	took       time.Duration
}

func solveLP3(ctx context.Context, in *fair.Instance) (*lp3, error) {
	phases, err := bobw.New(ctx, in, bobw.Options{})
	if err != nil {
		return nil, err
	}
	matchings, err := phases.Matchings(ctx)
	if err != nil {
		return nil, err
	}
	lp := &lp3{Instance: in}
	if lp.completion, err = phases.Complete(ctx, matchings[0]); err != nil {
		return nil, err
	}
	start := time.Now()
	division, err := phases.Divide(ctx, lp.completion)
	if err != nil {
		return nil, err
	}
	lp.took = time.Since(start)
	for _, row := range in.Values {
		lp.totals = append(lp.totals, rational.Sum(row))
	}
	var amounts, gains []*big.Rat
	for _, part := range division.Parts {
		amounts, gains = append(amounts, new(big.Rat).SetInt(part.Amount)), append(gains, lp.gain(part.Agent, part.Item))
	}
	lp.welfare = rational.Quo(rational.Dot(amounts, gains), new(big.Rat).SetInt(division.Whole))
	return lp, nil
}

// gain is the welfare of an item in an agent's hands, in proportional shares.
func (lp *lp3) gain(i, j int) *big.Rat {
	return rational.Quo(rational.Mul(lp.Values[i][j], rational.Int(lp.N())), lp.totals[i])
}

// mps writes the program, as a minimum, with the fractions that esolver reads exactly.
func (lp *lp3) mps() []byte {
	var rows, columns, sides bytes.Buffer
	for i, fraction := range lp.completion.Fractions {
		fmt.Fprintf(&rows, " G a%d\n", i)
		fmt.Fprintf(&sides, " rhs a%d %s\n", i, rational.Mul(fraction, lp.Value(i, lp.completion.Rest)).RatString())
	}
	for _, j := range lp.completion.Rest {
		fmt.Fprintf(&rows, " E g%d\n", j)
		fmt.Fprintf(&sides, " rhs g%d 1\n", j)
		for i, row := range lp.Values {
			fmt.Fprintf(&columns, " x%[1]d_%[2]d loss -%[3]s a%[1]d %[4]s\n x%[1]d_%[2]d g%[2]d 1\n", i, j, lp.gain(i, j).RatString(), row[j].RatString())
		}
	}
	return fmt.Appendf(nil, "NAME lp3\nROWS\n N loss\n%sCOLUMNS\n%sRHS\n%sENDATA\n", &rows, &columns, &sides)
}
