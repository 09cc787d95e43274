package counterexamples

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/internal/solve/lists"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

const pythonDriver = `
import json, sys
sys.path.insert(0, sys.argv[1])
from language_reference import World
for line in sys.stdin:
    doc = json.loads(line)
    world = World(doc, doc["definitions"])
    answers = set()
    for i in range(world.n):
        _, r, f, parameters = world.parse(doc["claims"][0])
        A = world.lottery()[0][1]
        try:
            if parameters == ["i"]:
                answers.add(str(world.names["v"](i, A[i]) >= r * f(i)))
            else:
                answers.add(str(bool(f(*([i] if parameters[0] == "i" else []), A, *([r] if "r" in parameters else [])))))
        except (ZeroDivisionError, ValueError, IndexError, KeyError):
            answers.add("error")
    print(",".join(sorted(answers)))
`

func TestCheckAgreesWithPython(t *testing.T) {
	tools := filepath.Dir(sharedtest.Path(t, "tools/language_reference.py"))
	a := author.New(1)
	var documents []*document.Document
	var lines bytes.Buffer
	for range *author.Count {
		text, claim := a.Notion("mine")
		for range 3 {
			in := a.Instance()
			doc := &document.Document{Instance: in, Allocation: author.Allocation(a.Owners(in), in.N()), Claims: []fair.Claim{author.Claim(t, text+author.Helpers, claim)}}
			line, err := json.Marshal(doc)
			if err != nil {
				t.Fatal(err)
			}
			documents = append(documents, doc)
			fmt.Fprintf(&lines, "%s\n", line)
		}
	}
	python := exec.CommandContext(t.Context(), "python3", "-B", "-c", pythonDriver, tools)
	python.Stdin = &lines
	output, err := python.CombinedOutput()
	answers, seen := strings.Fields(string(output)), map[string]int{}
	if err != nil || len(answers) != len(documents) {
		t.Fatalf("%v: %s", err, output[max(0, len(output)-2000):])
	}
	for k, doc := range documents {
		got := "error"
		findings, err := certify.Check(t.Context(), doc.Instance, doc.Allocation, doc.Claims, certify.Options{})
		if err == nil {
			got = map[evidence.Verdict]string{evidence.Holds: "True", evidence.Fails: "False"}[findings.Claims[0].Verdict]
		} else if !numbers.IsUndefined(err) {
			t.Fatal(err)
		}
		// Where it fails for one agent and is an error for another, either may be met first.
		if seen[got]++; !slices.Contains(strings.Split(answers[k], ","), got) || got == "True" && answers[k] != "True" {
			text, _ := doc.MarshalJSON()
			t.Fatalf("check says %s, and Python %s, of %s\n%s", got, answers[k], text, doc.Claims[0].Definitions())
		}
	}
	if t.Log(seen); len(seen) != 3 {
		t.Error("the answers are one-sided")
	}
}

// existsPlainly tries every allocation.
func existsPlainly(t *testing.T, in *fair.Instance, claims []fair.Claim, holders int) (exists, isDefined bool) {
	for owners := range sharedtest.Lists(in.M(), lists.Identity(holders), false) {
		holds := true
		for k := range in.N() * len(claims) {
			answer := author.Read(t, in, claims[k/in.N()], k%in.N(), author.Allocation(owners, in.N()))
			if holds = holds && answer == "true"; answer == "error" {
				return false, false
			}
		}
		exists = exists || holds
	}
	return exists, true
}

func TestExistsOnDefinitionsAgreesWithBruteForce(t *testing.T) {
	a, seen := author.New(4), map[string]int{}
	for range *author.Count {
		text, name := a.Notion("mine")
		in := a.Instance()
		claims := slices.Concat([]fair.Claim{author.Claim(t, text+author.Helpers, name)}, fair.MustParseClaims("PO", "EF1", "n/(n+1)-MMS", "complete")[a.IntN(4):][:a.IntN(2)])
		isPartial := in.Kind() == fair.Goods && a.IntN(3) == 0
		want, isDefined := existsPlainly(t, in, claims, in.N()+map[bool]int{true: 1}[isPartial])
		if !isDefined {
			continue
		}
		e, err := Exists(t.Context(), in, claims, ExistsOptions{Partial: isPartial})
		if err == nil {
			err = e.Verify(t.Context(), in, e.Claims, e.Lottery)
		}
		if err != nil || (e.Verdict == evidence.Exists) != want {
			t.Fatalf("want %v, got error %v; partial %v, values %v, claims %v of\n%s", want, err, isPartial, in.Values, claims, text)
		}
		seen[fmt.Sprint(isPartial, want)]++
	}
	if t.Log(seen); len(seen) != 4 {
		t.Error("the answers are one-sided")
	}
}

// The best ratio is the greatest at which some allocation has the claim, or the least.
func TestTheBestRatioOfADefinitionIsBest(t *testing.T) {
	a, found := author.New(5), 0
	for range *author.Count {
		text := a.Scaled("mine")
		in, goal := a.Instance(), author.Claim(t, text+author.Helpers, "mine")
		e, err := Maximize(t.Context(), in, nil, goal, ExistsOptions{})
		if err != nil && (numbers.IsUndefined(err) || strings.Contains(err.Error(), "cannot maximize")) {
			continue
		}
		if err == nil {
			err = e.Verify(t.Context(), in, e.Claims, e.Lottery)
		}
		if err != nil || e.Verdict != evidence.Exists {
			t.Fatalf("%v; values %v, in\n%s", err, in.Values, text)
		}
		better := rational.Add(e.Ratio.Rat, big.NewRat(map[bool]int64{true: 1, false: -1}[in.Kind() == fair.Goods], 1e6))
		for ratio, want := range map[*big.Rat]bool{e.Ratio.Rat: true, better: false} {
			if ratio.Sign() < 0 {
				continue
			}
			if got, isDefined := existsPlainly(t, in, []fair.Claim{author.Claim(t, text+author.Helpers, ratio.RatString()+"-mine")}, in.N()); isDefined && got != want {
				t.Fatalf("the best ratio is said to be %s; values %v, in\n%s", e.Ratio, in.Values, text)
			}
		}
		found++
	}
	if found < *author.Count/10 {
		t.Errorf("only %d best ratios were found", found)
	}
}

func generatedConjecture(t *testing.T, a *author.Author) (Conjecture, ProveOptions, string) {
	first, claim := a.Notion("mine")
	second, other := a.Notion("other")
	third := a.Assumption("narrow")
	text := first + second + third + author.Helpers
	definitions := author.Claim(t, text, claim).Definitions()
	texts := []string{claim, a.Pick(other, "EF1", "PO", "ex-ante PS", "1/2-MMS")}[:1+a.IntN(3)/2]
	var c Conjecture
	c.Claims, _ = definitions.ParseClaims(texts...)
	if a.IntN(3) == 0 {
		c.Given, _ = definitions.ParseClaims(a.Pick(other, other, "EFX", "PS"))
	}
	agents := 2 + a.IntN(3)/2
	opts := atSize(agents, 1+a.IntN(5-agents+1), []fair.Kind{fair.Goods, fair.Goods, fair.Chores, fair.Mixed}[a.IntN(4)])
	if opts.Workers, opts.Partial = 1, opts.Kind == fair.Goods && a.IntN(5) == 0; a.IntN(4) == 0 {
		opts.Assume = definitions.Assumptions()
	}
	if a.IntN(6) == 0 {
		opts.Entitlements = lists.Of(agents, func(int) *big.Rat { return rational.Int(1 + a.IntN(2)) })
	}
	opts.Class = fair.Class{Positive: a.IntN(10) == 0, Binary: a.IntN(14) == 0, Identical: a.IntN(14) == 0, Ordered: a.IntN(14) == 0}
	opts.Memory = 64 << 20
	return c, opts, text
}

// verdictOn returns "proved", "refuted", "error" for a definition with no value, or "refused".
func verdictOn(t *testing.T, c Conjecture, opts ProveOptions, text string) string {
	// A sum of several shares can unfold for minutes before it reaches the limit on comparisons.
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	result, err := Prove(ctx, c, opts)
	switch {
	case numbers.IsUndefined(err):
		return "error"
	case err != nil && !strings.Contains(err.Error(), "internal") && (errors.Is(err, formula.ErrNotLinear) || errors.Is(err, formula.ErrTooLarge)),
		err != nil && strings.Contains(err.Error(), "not defined where"), err == nil && result.Stopped != "" && result.Stopped != "uncertified",
		errors.Is(err, context.DeadlineExceeded):
		return "refused"
	case err != nil || result.Verdict == report.Unsettled:
		t.Fatalf("%v, %+v: got %v, error %v, with\n%s", c, opts, result, err, text)
	}
	var written bytes.Buffer
	err = report.Write(&written, &result.Prove)
	read, errRead := report.Read(&written, nil)
	if err = errors.Join(err, errRead); err == nil {
		_, err = report.Verify(t.Context(), read)
	}
	if err != nil {
		t.Fatalf("%v, %+v is %s, and verify says %v, with\n%s", c, opts, result.Verdict, err, text)
	}
	return string(result.Verdict)
}

func TestProveOnDefinitionsAgreesWithTheUnreducedFormulaAndAnExhaustiveHunt(t *testing.T) {
	a, seen := author.New(6), map[string]int{}
	a.Linear = true
	for range *author.Count {
		c, opts, text := generatedConjecture(t, a)
		verdict := verdictOn(t, c, opts, text)
		opts.Unreduced = true
		if plain := verdictOn(t, c, opts, text); plain != verdict && plain != "refused" && verdict != "refused" {
			t.Fatalf("%v, %+v is %s, and unreduced %s, with\n%s", c, opts, verdict, plain, text)
		}
		if seen[verdict]++; verdict != "proved" {
			continue
		}
		found, err := Hunt(t.Context(), c, HuntOptions{
			Kind: opts.Kind, Agents: opts.Agents, Items: opts.Items, Values: properties.Between(0, 2), Exhaustive: true, Tries: 1500, Workers: 1,
			Class: opts.Class, Entitlements: opts.Entitlements, Assume: opts.Assume, Partial: opts.Partial,
		})
		// Another error says that the range is empty.
		if numbers.IsUndefined(err) || err == nil && found.Counterexample != nil {
			t.Fatalf("%v, %+v is proved, but a hunt finds %v, error %v, with\n%s", c, opts, found.Counterexample, err, text)
		}
	}
	if t.Log(seen); seen["proved"] == 0 || seen["refuted"] == 0 || seen["error"] == 0 || seen["refused"] > *author.Count/5 {
		t.Error("the verdicts are one-sided")
	}
}
