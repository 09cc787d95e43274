// Command notions times the certifier and the checker on every notion, over real
// valuations with and without entitlements. It prints a Markdown table of the
// slowest case of each. From the repository's root:
//
//	go run ./internal/dev/bench/notions [-only REGEXP] [-limit 10s] [-random 5] [-v]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/bench"
	"github.com/certify-fair/certify/rational"
)

type settings struct {
	only    *regexp.Regexp
	limit   time.Duration
	random  int
	verbose bool
}

// A subject is an outcome to judge. Its group is a column of the table.
type subject struct {
	group, name string
	in          *fair.Instance
	outcome     fair.Outcome
}

func main() {
	var s settings
	data := flag.String("data", "../shared/data/real", "the `directory` of the valuations")
	s.only = bench.Only("notions")
	flag.DurationVar(&s.limit, "limit", 10*time.Second, "the time limit of each check")
	flag.IntVar(&s.random, "random", 5, "how many perturbed allocations of each instance to add")
	flag.BoolVar(&s.verbose, "v", false, "name each case that takes more than a quarter of a second")
	bench.Main(func(_ context.Context, out io.Writer, _ string) error {
		subjects, err := s.load(*data)
		if err != nil {
			return err
		}
		return s.run(out, subjects)
	})
}

func (s *settings) load(directory string) (subjects []subject, err error) {
	files, _ := filepath.Glob(filepath.Join(directory, "spliddit_*"))
	for _, path := range append(files, filepath.Join(directory, "household.csv")) {
		doc, _, err := document.ReadFile(path, document.Options{})
		if err != nil {
			return nil, err
		}
		group, instances := "Spliddit", []*fair.Instance{doc.Instance}
		if !slices.Contains(files, path) {
			const rows, samples = 20, 3
			group, instances = "household, 20 rows", nil
			for values := range slices.Chunk(doc.Instance.Values[:rows*samples], rows) {
				instances = append(instances, fair.NewInstance(values))
			}
		}
		for k, in := range instances {
			more, err := s.subjects(group, fmt.Sprint(filepath.Base(path), " ", k), in)
			if err != nil {
				return nil, err
			}
			subjects = append(subjects, more...)
		}
	}
	return subjects, nil
}

// subjects takes the lotteries of three rules, and allocations a few moves from them. Each is judged
// with equal entitlements, and with the entitlements 3, 4, 5, 3, ….
func (s *settings) subjects(group, name string, in *fair.Instance) (subjects []subject, err error) {
	weighted := *in
	for i := range in.N() {
		weighted.Entitlements = append(weighted.Entitlements, rational.Int(3+i%3))
	}
	add := func(source string, outcome fair.Outcome) {
		subjects = append(subjects, subject{group, name + " " + source, in, outcome}, subject{group, name + " weighted " + source, &weighted, outcome})
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, rule := range allocate.Rules() {
		if !slices.Contains([]string{"bobw", "round-robin", "nash"}, rule.Name()) {
			continue
		}
		result, err := rule.Run(context.Background(), in, allocate.Options{})
		if err != nil {
			return nil, err
		}
		add(rule.Name(), result.Lottery)
		owners := result.Lottery[0].Allocation.Owners(in.M())
		for k := range s.random {
			owners[random.IntN(in.M())] = random.IntN(in.N())
			add(fmt.Sprint(rule.Name(), " and ", k+1, " moves"), fair.FromOwners(owners, in.N()))
		}
	}
	return subjects, nil
}

func (s *settings) run(out io.Writer, subjects []subject) error {
	fmt.Fprintln(out, "| Claim | Instances | Cases | Undecided | Slowest check | Not confirmed | Slowest verify |\n|---|---|--:|--:|--:|--:|--:|")
	spellings := map[fair.Notion]string{"EF(x,y)": "EF(1,1)", "1-out-of-D-MMS": "1-out-of-(n+1)-MMS"}
	for _, notion := range fair.Notions() {
		text, respelled := spellings[notion]
		if !respelled {
			text = string(notion)
		}
		claim, err := fair.ParseClaim(text)
		if err != nil || !s.only.MatchString(text) {
			continue
		}
		for _, group := range groupsOf(subjects) {
			if err := s.row(out, claim, group, subjects); err != nil {
				return err
			}
		}
	}
	return nil
}

func groupsOf(subjects []subject) (groups []string) {
	for _, subject := range subjects {
		groups = append(groups, subject.group)
	}
	return slices.Compact(groups)
}

func (s *settings) row(out io.Writer, claim fair.Claim, group string, subjects []subject) error {
	var cases, undecided, unconfirmed int
	var slowestCheck, slowestVerify time.Duration
	for _, subject := range subjects {
		if subject.group != group || claim.Validate(subject.in) != nil {
			continue
		}
		m, err := bench.Judge(context.Background(), s.limit, subject.in, subject.outcome, claim)
		if err != nil {
			return fmt.Errorf("%v on %s: %w", claim, subject.name, err)
		}
		cases++
		if m.Finding.Verdict == evidence.Undecided {
			undecided++
		} else if !m.Confirmed {
			unconfirmed++
		}
		slowestCheck, slowestVerify = max(slowestCheck, m.Check), max(slowestVerify, m.Verify)
		if s.verbose && max(m.Check, m.Verify) > time.Second/4 {
			log.Printf("%v on %s: %v in %v; confirmed %t in %v", claim, subject.name, m.Finding.Verdict, m.Check, m.Confirmed, m.Verify)
		}
	}
	fmt.Fprintf(out, "| %v | %s | %d | %d | %.3f s | %d | %.3f s |\n", claim, group, cases, undecided, slowestCheck.Seconds(), unconfirmed, slowestVerify.Seconds())
	return nil
}
