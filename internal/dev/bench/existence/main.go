// Command existence times the decision whether a lottery exists, with its
// self-check, and then the verification of the answer. It prints a Markdown
// table. From the repository's root:
//
//	go run ./internal/dev/bench/existence [-count N] [-seed S] [-only REGEXP]
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/rational"
)

type settings struct {
	cases, published, data string
	only                   *regexp.Regexp
	count                  int
	seed                   uint64
	limit                  time.Duration
}

// A question is an instance with claims, and perhaps a share to maximise.
type question struct {
	in       *fair.Instance
	Claims   []fair.Claim
	Maximize *fair.Claim
}

// A group is a row of the table.
type group struct {
	name      string
	questions []question
}

func main() {
	var s settings
	flag.StringVar(&s.cases, "cases", "internal/dev/sharedtest/cases/exists.json", "the `file` of reference cases")
	flag.StringVar(&s.published, "published", "internal/dev/sharedtest/cases/published.json", "the `file` of counterexamples from the literature")
	flag.StringVar(&s.data, "data", "../shared/data/real", "the `directory` of real valuations; their rows are skipped without it")
	s.only = bench.Only("rows")
	flag.IntVar(&s.count, "count", 2000, "how many 5 x 18 instances to draw from household.csv; the harder rows take a hundredth as many")
	flag.Uint64Var(&s.seed, "seed", 1, "chooses the rows and columns of household.csv")
	flag.DurationVar(&s.limit, "limit", 10*time.Second, "the time limit of each decision and of each verification")
	bench.Main(s.run)
}

func (s *settings) run(ctx context.Context, out io.Writer, _ string) error {
	groups, err := s.groups()
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "| Questions | Count | Exists | Impossible | Undecided | Mean | Slowest | Verified | Slowest to verify |")
	fmt.Fprintln(out, "|---|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, g := range groups {
		if len(g.questions) > 0 && s.only.MatchString(g.name) {
			if err := s.measure(ctx, out, g); err != nil {
				return fmt.Errorf("%s: %w", g.name, err)
			}
		}
	}
	return nil
}

func (s *settings) measure(ctx context.Context, out io.Writer, g group) error {
	var total, slowest, slowestCheck time.Duration
	answers, verified := map[evidence.Answer]int{}, 0
	for _, q := range g.questions {
		var e *counterexamples.Existence
		took, err := bench.Time(ctx, s.limit, func(ctx context.Context) (err error) {
			options := counterexamples.ExistsOptions{Workers: 1}
			if q.Maximize == nil {
				e, err = counterexamples.Exists(ctx, q.in, q.Claims, options)
			} else {
				e, err = counterexamples.Maximize(ctx, q.in, q.Claims, *q.Maximize, options)
			}
			return err
		})
		if err != nil {
			return err
		}
		total, slowest = total+took, max(slowest, took)
		answers[e.Verdict]++
		took, err = bench.Time(ctx, s.limit, func(ctx context.Context) error { return e.Verify(ctx, q.in, e.Claims, e.Lottery) })
		if err == nil {
			verified, slowestCheck = verified+1, max(slowestCheck, took)
		} else if !errors.Is(err, evidence.ErrUndecided) {
			return err
		}
	}
	ms := func(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
	fmt.Fprintf(out, "| %s | %d | %d | %d | %d | %s | %s | %d | %s |\n", g.name, len(g.questions), answers[evidence.Exists], answers[evidence.Impossible],
		answers[evidence.Unanswered], ms(total/time.Duration(len(g.questions))), ms(slowest), verified, ms(slowestCheck))
	return nil
}

func (s *settings) groups() ([]group, error) {
	reference, err := readCases("reference cases", s.cases)
	if err != nil {
		return nil, err
	}
	published, err := readCases("published counterexamples", s.published)
	if err != nil {
		return nil, err
	}
	const open = "ex-ante PS, EF1, 1/2-TPS"
	groups := []group{reference, published, {name: "Spliddit: " + open}}
	paths, err := filepath.Glob(filepath.Join(s.data, "spliddit_*.instance"))
	if err != nil || len(paths) == 0 {
		return groups, err
	}
	for _, path := range paths {
		doc, _, err := document.ReadFile(path, document.Options{})
		if err != nil {
			return nil, err
		}
		groups[2].questions = append(groups[2].questions, ask(doc.Instance, open))
	}
	household, _, err := document.ReadFile(filepath.Join(s.data, "household.csv"), document.Options{})
	if err != nil {
		return nil, err
	}
	few := (s.count + 99) / 100
	for _, row := range []struct {
		n, m, count int
		claims      string
	}{
		{5, 18, s.count, open}, {5, 18, few, "ex-ante EF, EFX, MMS"}, {5, 18, few, "ex-ante EF, ex-ante fPO, EF1"},
		{5, 18, few, "best MMS"}, {5, 18, few, "EF1, best ex-ante PS"}, {10, 50, few, open}, {10, 50, few, "EF1, PO"},
	} {
		g, random := group{name: fmt.Sprintf("household %d × %d: %s", row.n, row.m, row.claims)}, rand.New(rand.NewPCG(s.seed, 0))
		for range row.count {
			g.questions = append(g.questions, ask(sample(random, household.Instance, row.n, row.m), row.claims))
		}
		groups = append(groups, g)
	}
	for _, row := range []struct {
		n, m, sign, spread int
		claims             string
	}{{4, 11, +1, 3, "EF"}, {4, 15, +1, 30, "best MMS"}, {4, 14, -1, 30, "best MMS"}, {4, 10, +1, 30, "best PMMS"}} {
		kind := map[int]fair.Kind{+1: fair.Goods, -1: fair.Chores}[row.sign]
		g, random := group{name: fmt.Sprintf("nearly equal %s %d × %d: %s", kind, row.n, row.m, row.claims)}, rand.New(rand.NewPCG(s.seed, 0))
		for range (few + 3) / 4 {
			g.questions = append(g.questions, ask(nearlyEqual(random, row.n, row.m, row.sign, row.spread), row.claims))
		}
		groups = append(groups, g)
	}
	return groups, nil
}

// nearlyEqual draws values of up to about 1,000, each within a spread of the item's own. Such instances have long proofs.
func nearlyEqual(random *rand.Rand, n, m, sign, spread int) *fair.Instance {
	common := lists.Of(m, func(int) int { return 1 + spread + random.IntN(1000) })
	return fair.FromInts(lists.Of(n, func(int) []int64 {
		return lists.Map(common, func(value int) int64 { return int64(sign * (value - spread + random.IntN(2*spread+1))) })
	}))
}

// ask reads claims that are joined by commas. "best" marks the share to maximise.
func ask(in *fair.Instance, claims string) question {
	q := question{in: in}
	for text := range strings.SplitSeq(claims, ", ") {
		text, best := strings.CutPrefix(text, "best ")
		if claim := fair.MustParseClaims(text)[0]; best {
			q.Maximize = &claim
		} else {
			q.Claims = append(q.Claims, claim)
		}
	}
	return q
}

// sample draws n of an instance's agents and m of its items.
func sample(random *rand.Rand, in *fair.Instance, n, m int) *fair.Instance {
	values, items := make([][]*big.Rat, n), random.Perm(in.M())[:m]
	for i, agent := range random.Perm(in.N())[:n] {
		values[i] = lists.Select(in.Values[agent], items)
	}
	return fair.NewInstance(values)
}

// readCases reads questions that each have valuations or a document.
func readCases(name, path string) (group, error) {
	g := group{name: name}
	text, err := os.ReadFile(path)
	if err != nil {
		return g, err
	}
	var cases []struct {
		question
		Valuations [][]rational.Number
		Document   *document.Document
	}
	if err := json.Unmarshal(text, &cases); err != nil {
		return g, fmt.Errorf("%s: %w", path, err)
	}
	for _, c := range cases {
		var values [][]*big.Rat
		for _, row := range c.Valuations {
			values = append(values, rational.Rats(row))
		}
		if c.Document != nil {
			c.in = c.Document.Instance
		} else {
			c.in = fair.NewInstance(values)
		}
		g.questions = append(g.questions, c.question)
	}
	return g, nil
}
