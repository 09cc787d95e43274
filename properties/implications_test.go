package properties_test

import (
	"encoding/json"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// An implication says that every complete outcome of a kind that meets the
// premise meets the conclusion.
type implication struct {
	kind                fair.Kind
	premise, conclusion string
}

var implications = []implication{
	{fair.Goods, "EFX", "half-fair"},
	{fair.Goods, "half-fair", "n/(2n-1)-TPS"},
	{fair.Goods, "EFX", "n/(2n-1)-TPS"},
	{fair.Goods, "EFX", "EF1"},
	{fair.Goods, "EF1", "EF11"},
	{fair.Goods, "EF1", "Prop1"},
	{fair.Chores, "EF1", "Prop1"},
	{fair.Mixed, "EF1", "Prop1"},
	{fair.Chores, "Prop1", "2-TPS"},
	{fair.Chores, "EF1", "(2-1/n)-TPS"},
	{fair.Goods, "ex-ante EF", "ex-ante PS"},
	{fair.Chores, "ex-ante EF", "ex-ante PS"},
	{fair.Mixed, "ex-ante EF", "ex-ante PS"},
}

func TestImplications(t *testing.T) {
	for _, im := range implications {
		t.Run(fmt.Sprintf("%v/%s gives %s", im.kind, im.premise, im.conclusion), func(t *testing.T) {
			met, cases := 0, 0
			rapid.Check(t, func(t *rapid.T) {
				if cases++; im.check(t) {
					met++
				}
			})
			mustBeCommon(t, "cases meet the premise", met, cases, 90)
		})
	}
}

func TestTheKnownHierarchyHolds(t *testing.T) { rapid.Check(t, knownHierarchyHolds(t)) }

func FuzzTheKnownHierarchyHolds(f *testing.F) { properties.Fuzz(f, knownHierarchyHolds(f)) }

// The closure of the table of Garg and Sharma, "Exploring Relations among Fairness Notions in Discrete Fair Division".
func knownHierarchyHolds(t testing.TB) func(*rapid.T) {
	var edges []struct {
		Given, Claim string
		Implied      bool
	}
	if err := json.Unmarshal(sharedtest.Cases(t, "hierarchy.json"), &edges); err != nil || len(edges) == 0 {
		t.Fatalf("%d edges: %v", len(edges), err)
	}
	var names []string
	for _, edge := range edges {
		names = append(names, edge.Given, edge.Claim)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	claims := fair.MustParseClaims(names...)
	return func(t *rapid.T) {
		in := properties.Instances(properties.Shape{Agents: properties.Between(2, 4), Items: properties.Between(2, 6)}).Draw(t, "instance")
		premise := rapid.SampledFrom(fair.MustParseClaims("EF", "EF1", "EFX+", "MMS", "PS", "PPROP")).Draw(t, "premise")
		allocation := nextMeeting(in, properties.Allocations(in).Draw(t, "start"), premise)
		verdicts := verdictsOn(t, in, allocation, claims...)
		holds := func(name string) bool { return verdicts[slices.Index(names, name)] == evidence.Holds }
		for _, edge := range edges {
			if edge.Implied && holds(edge.Given) && !holds(edge.Claim) {
				t.Fatalf("%s holds and %s does not, on %s with %v", edge.Given, edge.Claim, valuesOf(in), allocation)
			}
		}
	}
}

func FuzzImplications(f *testing.F) {
	properties.Fuzz(f, func(t *rapid.T) { rapid.SampledFrom(implications).Draw(t, "implication").check(t) })
}

// check reports whether the drawn case meets the premise. It has several
// agents and items, since with fewer the implications say little.
func (im implication) check(t *rapid.T) bool {
	in := properties.Instances(properties.Shape{
		Kind: im.kind, Agents: properties.Between(2, 4), Items: properties.Between(2, 6),
	}).Draw(t, "instance")
	claims := fair.MustParseClaims(im.premise, im.conclusion)
	var outcome fair.Outcome
	if claims[0].ExAnte() {
		outcome = envyFreeVertex(t, in)
	} else {
		outcome = nextMeeting(in, properties.Allocations(in).Draw(t, "start"), claims[0])
	}
	verdicts := verdictsOn(t, in, outcome, claims...)
	if verdicts[0] == evidence.Holds && verdicts[1] != evidence.Holds {
		t.Fatalf("%s holds and %s %v on %s with %v", im.premise, im.conclusion, verdicts[1], valuesOf(in), outcome)
	}
	return verdicts[0] == evidence.Holds
}

// nextMeeting returns the first allocation from start on that meets the claim.
// Coming after one that does not, it often only just does.
func nextMeeting(in *fair.Instance, start fair.Allocation, claim fair.Claim) fair.Allocation {
	r := newReferee(in)
	for a := range allocationsFrom(start.Owners(in.M()), in.N()) {
		if r.meets(a, claim, inFull) {
			return a
		}
	}
	return start
}

// allocationsFrom counts through all complete allocations, like an odometer.
func allocationsFrom(start []int, n int) iter.Seq[fair.Allocation] {
	return func(yield func(fair.Allocation) bool) {
		for owners := slices.Clone(start); yield(fair.FromOwners(owners, n)); {
			for j := range owners {
				if owners[j] = (owners[j] + 1) % n; owners[j] != 0 {
					break
				}
			}
			if slices.Equal(owners, start) {
				return
			}
		}
	}
}

// envyFreeVertex draws an extreme point of the envy-free fractional allocations.
func envyFreeVertex(t *rapid.T, in *fair.Instance) fair.Fractional {
	n, m := in.N(), in.M()
	direction := rapid.SliceOfN(rapid.Map(rapid.IntRange(-9, 9), rational.Int[int]), n*m, n*m).Draw(t, "direction")
	lp := sharingProgram(n, m, direction)
	for i, row := range in.Values {
		for k := range n {
			if k == i {
				continue
			}
			lead := zeros(n * m)
			for j, v := range row {
				lead[i*m+j], lead[k*m+j] = v, new(big.Rat).Neg(v)
			}
			lp.require(lead, exactlp.NonNegative())
		}
	}
	return slices.Collect(slices.Chunk(lp.maximise().X, m))
}
