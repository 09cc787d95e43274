package counterexamples

import (
	"bytes"
	"errors"
	"flag"
	"math/big"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/counterexamples/internal/prove/prover"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/formula"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

var conjectureCount = flag.Int("conjectures", 80, "how many generated conjectures Prove settles beside each of its peers")

// randomConjecture draws a small conjecture that has a formula, from these notions.
func randomConjecture(t *testing.T, random *rand.Rand, names []string, plain bool) formula.Conjecture {
	claim := func(kind fair.Kind, names ...string) fair.Claim {
		name := names[random.IntN(len(names))]
		ratios := []string{"", "", "1/2-", "2/3-", "3/5-", "9/10-", "11/10-"}
		if kind == fair.Chores {
			ratios = []string{"", "", "4/3-", "3/2-", "11/10-", "2-"}
		}
		claim, err := fair.ParseClaim(ratios[random.IntN(len(ratios))] + name)
		if err != nil || claim.DefinedFor(kind) != nil {
			return fair.MustParseClaims(name)[0]
		}
		return claim
	}
	for {
		c := formula.Conjecture{Kind: fair.Kind(random.IntN(5) / 2), Agents: 2 + random.IntN(2)}
		c.Items = 2 + random.IntN(5-c.Agents)
		for range 1 + random.IntN(2) {
			c.Claims = append(c.Claims, claim(c.Kind, names...))
		}
		switch random.IntN(3) {
		case 0:
			c.Given = []fair.Claim{claim(c.Kind, names...)}
		case 1:
			exAnte := []string{"PS", "PS", "TPS", "MMS", "EF", "MXS"}
			if plain {
				exAnte = exAnte[:4]
			}
			if claim, err := fair.ParseClaim("ex-ante " + claim(c.Kind, exAnte...).String()); err == nil {
				c.Claims = append(c.Claims, claim)
			}
		}
		if !plain {
			narrow(&c, random)
		}
		if (!plain || c.Kind != fair.Mixed) && c.Validate(t.Context()) == nil {
			return c
		}
	}
}

func narrow(c *formula.Conjecture, random *rand.Rand) {
	seldom := func() bool { return random.IntN(9) == 0 }
	c.Class = fair.Class{Positive: seldom(), Binary: seldom(), Bivalued: seldom(), Identical: seldom(), Ordered: seldom()}
	if seldom() {
		c.Class.AgentTypes = 1 + random.IntN(2)
	}
	if seldom() {
		c.Class.ItemTypes = 1 + random.IntN(2)
	}
	if random.IntN(4) == 0 {
		for range c.Agents {
			c.Entitlements = append(c.Entitlements, big.NewRat(1+random.Int64N(2), 1))
		}
	}
}

func proveGenerated(t *testing.T, c formula.Conjecture) report.ProveVerdict {
	opts := atSize(c.Agents, c.Items, c.Kind)
	opts.Class, opts.Entitlements = c.Class, c.Entitlements
	return proveAndVerify(t, Conjecture{Claims: c.Claims, Given: c.Given}, opts).Verdict
}

func linearNotions() (names []string) {
	examples := strings.NewReplacer("-D-", "-(n+1)-", "(x,y)", "(1/2,1/2)")
	for _, d := range notion.List() {
		if d.Statement != nil && d != notion.ETE { // It has no form for one allocation.
			names = append(names, examples.Replace(d.Name))
		}
	}
	return names
}

func demandBothVerdicts(t *testing.T, verdicts map[report.ProveVerdict]int) {
	if t.Log(verdicts); len(verdicts) != 2 {
		t.Error("the verdicts are one-sided")
	}
}

// A refutation is certified without the formula. So it is a proof that the peers must confirm.
func TestProveAgreesWithTheUnreducedFormulaAndTheHunt(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(1, 1)), map[report.ProveVerdict]int{}
	for range *conjectureCount {
		c := randomConjecture(t, random, linearNotions(), false)
		verdict := proveGenerated(t, c)
		verdicts[verdict]++
		c.Unreduced = true
		negation, err := c.Negate(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		result, err := prover.Solve(t.Context(), negation.Formula, prover.Options{Workers: 1})
		if err != nil || verdict != verdictFor(result.Status == prover.None) {
			t.Fatalf("%+v: %s, but unreduced the status is %d; error %v", c, verdict, result.Status, err)
		}
		if verdict == report.Proved {
			huntInVain(t, c)
		}
	}
	demandBothVerdicts(t, verdicts)
}

func huntInVain(t *testing.T, c formula.Conjecture) {
	size := atSize(c.Agents, c.Items, c.Kind)
	found, err := Hunt(t.Context(), Conjecture{Claims: c.Claims, Given: c.Given}, HuntOptions{
		Kind: c.Kind, Agents: size.Agents, Items: size.Items, Class: c.Class, Entitlements: c.Entitlements, Tries: 30, Workers: 1,
	})
	// An error here says that the class has no instance of this kind.
	if err == nil && found.Counterexample != nil {
		t.Fatalf("%+v is proved, but %v refutes it", c, found.Counterexample.Document.Instance.Values)
	}
}

// askPeer returns the verdict of an SMT solver, and skips the test without one.
func askPeer(t *testing.T, smt []byte, peer ...string) report.ProveVerdict {
	cmd := exec.CommandContext(t.Context(), peer[0], peer[1:]...)
	cmd.Stdin = bytes.NewReader(smt)
	answer, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		t.Skipf("%s is not installed", peer[0])
	}
	word := strings.TrimSpace(string(answer))
	if err != nil || word != "sat" && word != "unsat" {
		t.Fatalf("%s says %q, error %v", peer[0], answer, err)
	}
	return verdictFor(word == "unsat")
}

// peerCount is smaller unless more were asked for, since each answer takes a process.
func peerCount() int {
	if *conjectureCount < 100 {
		return *conjectureCount / 10
	}
	return *conjectureCount
}

func TestPeersReadTheSMTFormula(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(2, 2)), map[report.ProveVerdict]int{}
	for k := range peerCount() {
		c := randomConjecture(t, random, linearNotions(), false)
		negation, err := c.Negate(t.Context())
		var smt bytes.Buffer
		if err != nil || negation.WriteSMT(&smt) != nil {
			t.Fatal(err)
		}
		verdict := proveGenerated(t, c)
		verdicts[verdict]++
		if peer := [][]string{{"z3", "-in"}, {"cvc5", "--lang=smt2"}}[k%2]; askPeer(t, smt.Bytes(), peer...) != verdict {
			t.Fatalf("%+v: %s disagrees with %s", c, peer[0], verdict)
		}
	}
	demandBothVerdicts(t, verdicts)
}

func TestProveAgreesWithZ3OnASeparateEncoding(t *testing.T) {
	script := sharedtest.Path(t, "tools/smt_reference.py")
	random, verdicts := rand.New(rand.NewPCG(3, 3)), map[report.ProveVerdict]int{}
	for range peerCount() {
		c := randomConjecture(t, random, []string{"PS", "TPS", "MMS", "Prop1", "EF", "EF1", "EFX", "PMMS", "PO"}, true)
		if !slices.ContainsFunc(slices.Concat(c.Claims, c.Given), func(c fair.Claim) bool { return c.Notion() == fair.NotionPO }) {
			c.Items += random.IntN(2)
		}
		args := []string{script, strconv.Itoa(c.Agents), strconv.Itoa(c.Items), c.Kind.String()}
		for _, claim := range c.Given {
			args = append(args, "--given", claim.String())
		}
		for _, claim := range c.Claims {
			args = append(args, claim.String())
		}
		smt, err := exec.CommandContext(t.Context(), "python3", args...).Output()
		if err != nil {
			t.Fatalf("%v: %v", args, err)
		}
		verdict := proveGenerated(t, c)
		verdicts[verdict]++
		if askPeer(t, smt, "z3", "-in") != verdict {
			t.Fatalf("%+v: z3 disagrees with %s", c, verdict)
		}
	}
	demandBothVerdicts(t, verdicts)
}
