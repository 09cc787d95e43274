package counterexamples

import (
	"fmt"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/properties"
)

func papersWith(t *testing.T, text string) *fair.Definitions {
	t.Helper()
	definitions, err := fair.ParseDefinitions("papers", string(sharedtest.Cases(t, "papers.py"))+text)
	if err != nil {
		t.Fatal(err)
	}
	return definitions
}

func assuming(t *testing.T, definitions *fair.Definitions, name string) []fair.Assumption {
	t.Helper()
	assumption, err := definitions.Assumption(name)
	if err != nil {
		t.Fatal(err)
	}
	return []fair.Assumption{assumption}
}

// The claim fails only where the rows differ and there are many values, so the plainest instances of an assumption do not refute it.
func TestAHuntReachesANarrowAssumptionAndShrinksWithinIt(t *testing.T) {
	definitions := papersWith(t, `
def plain(A):
    distinct = sum(1 for g in M if all(max(v(k, {g}) for k in N) != max(v(k, {h}) for k in N) for h in M - {g}))
    return distinct < 5 or all(v(k, {g}) == v(0, {g}) for k in N for g in M)

def staircase():
    return all(v(k, {g + 1}) == v(k, {g}) + k + 2 for k in N for g in range(m - 1))
`)
	claims, _ := definitions.ParseClaims("plain")
	for _, name := range []string{"restricted", "lexicographic", "normalised", "graphical", "staircase"} {
		opts := HuntOptions{
			Agents: properties.Between(4, 4), Items: properties.Between(6, 6), Values: properties.Between(0, 1000),
			Assume: assuming(t, definitions, name), Tries: 200, Workers: 1,
		}
		found, err := Hunt(t.Context(), Conjecture{Claims: claims}, opts)
		if err != nil || found.Counterexample == nil {
			t.Errorf("%s: no counterexample, error %v", name, err)
			continue
		}
		if meets, err := numbers.Meets(found.Counterexample.Document.Instance, opts.Assume[0], func(int) error { return nil }); !meets {
			t.Errorf("%s: got %v, error %v", name, found.Counterexample.Document.Instance.Values, err)
		}
	}
}

// It takes the least of a bundle, under a guard that the types do not follow. So its proof must show that this has a value, with one item fewer too.
func TestADefinitionThatMayHaveNoValueGetsTheReductionsOfEFX(t *testing.T) {
	definitions := papersWith(t, "\ndef leastEFX(i, A):\n    return all(v(i, A[i]) >= v(i, A[k]) - min(v(i, {g}) for g in A[k]) for k in N if any(True for g in A[k]))\n")
	var reductions []string
	for _, name := range []string{"EFX", "leastEFX"} {
		claims, _ := definitions.ParseClaims(name)
		result, err := Prove(t.Context(), Conjecture{Claims: claims}, atSize(3, 7, fair.Goods))
		if err != nil || result.Verdict != report.Proved {
			t.Fatal(err)
		}
		reductions = append(reductions, fmt.Sprint(result.Proved[0].Derivation.Reductions))
	}
	if reductions[0] != reductions[1] {
		t.Errorf("got %q", reductions)
	}
}
