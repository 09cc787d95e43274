package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

var otherWords = [][]string{
	{`"holds"`, `"fails"`, `"undecided"`}, {`"certified"`, `"refuted"`, `"undecided"`},
	{`"arithmetic"`, `"certificate"`, `"search"`}, {`"lower"`, `"upper"`}, {`"a0"`, `"a1"`}, {`"g0"`, `"g1"`},
}

// inWitness reports whether a path leads to a finding's witness, or to the evidence as a whole.
func inWitness(path string) bool {
	for field := range reflect.TypeFor[evidence.Witness]().Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if strings.HasPrefix(path+".", ".evidence."+key+".") {
			return true
		}
	}
	return path == ".evidence"
}

// corruptions visits each copy of a JSON value in which one element is changed,
// dropped or doubled, with the keys that lead to that element.
func corruptions(value json.RawMessage, path string, visit func(path string, corrupt json.RawMessage)) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	var number rational.Number
	encoded := func(data []byte, _ error) json.RawMessage { return data }
	switch {
	case string(value) == "null":
		visit(path, json.RawMessage("1"))
	case json.Unmarshal(value, &object) == nil:
		for _, key := range slices.Sorted(maps.Keys(object)) {
			changed := maps.Clone(object)
			corruptions(object[key], path+"."+key, func(path string, corrupt json.RawMessage) {
				changed[key] = corrupt
				visit(path, encoded(json.Marshal(changed)))
			})
			delete(changed, key)
			visit(path+"."+key, encoded(json.Marshal(changed)))
		}
	case json.Unmarshal(value, &list) == nil:
		for k := range list {
			corruptions(list[k], path, func(path string, corrupt json.RawMessage) {
				visit(path, encoded(json.Marshal(slices.Replace(slices.Clone(list), k, k+1, corrupt))))
			})
			visit(path, encoded(json.Marshal(slices.Delete(slices.Clone(list), k, k+1))))
			visit(path, encoded(json.Marshal(append(slices.Clone(list), list[k]))))
		}
	case json.Unmarshal(value, &number) == nil:
		x, one := number.Rat, rational.Int(1)
		for _, y := range []*big.Rat{rational.Add(x, one), rational.Sub(x, one), rational.Neg(x), rational.Mul(x, big.NewRat(1, 2))} {
			if y.Cmp(x) != 0 {
				visit(path, encoded(json.Marshal(rational.Number{Rat: y})))
			}
		}
	case strings.HasSuffix(path, "proof") || strings.HasSuffix(path, "proofs") || strings.HasSuffix(path, "reasons"):
		var proof evidence.Proof
		_ = json.Unmarshal(value, &proof) // what is no proof has no bytes to change
		for k := range proof {
			if k == 4 && strings.HasSuffix(path, "reasons") { // their own package corrupts the rest
				break
			}
			changed := slices.Clone(proof)
			changed[k] ^= 1
			visit(path, encoded(json.Marshal(changed)))
		}
	default:
		for _, words := range otherWords {
			for _, word := range words {
				if slices.Contains(words, string(value)) && word != string(value) {
					visit(path, json.RawMessage(word))
				}
			}
		}
	}
}

// everyFinding returns a finding on each property that is defined and was decided.
func everyFinding(t rapid.TB, in *fair.Instance, outcome fair.Outcome) []evidence.Finding {
	report, err := certify.Check(context.Background(), in, outcome, nil, certify.Options{Scorecard: true})
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(slices.Concat(report.Claims, report.Scorecard), func(f evidence.Finding) bool { return f.Verdict == evidence.Undecided })
}

// demandNoFalseConfirmation corrupts every element of the findings. A changed
// witness may still be a proof, but only of the true verdict and of true bounds.
// It returns the number of rejections for each element.
func demandNoFalseConfirmation(t rapid.TB, in *fair.Instance, outcome fair.Outcome, findings []evidence.Finding) map[string]int {
	ctx, rejected := context.Background(), map[string]int{}
	subject, _ := evidence.NewSubject(in, outcome)
	for _, truth := range findings {
		if err := subject.Verify(ctx, truth); err != nil {
			t.Fatalf("%s: the true finding is not confirmed: %v", truth.Claim, err)
		}
		isTrue := func(f evidence.Finding) bool {
			above := func(lower, upper rational.Number) bool {
				return lower.Rat != nil && upper.Rat != nil && lower.Cmp(upper.Rat) > 0
			}
			for i, share := range f.Evidence.Shares {
				if known := truth.Evidence.Shares[i]; above(share.Lower, known.Upper) || above(known.Lower, share.Upper) {
					return false
				}
			}
			return f.Verdict == truth.Verdict
		}
		original, _ := json.Marshal(truth)
		corruptions(original, "", func(path string, corrupt json.RawMessage) {
			var f evidence.Finding
			if json.Unmarshal(corrupt, &f) != nil || subject.Verify(ctx, f) != nil {
				rejected[path]++
			} else if !isTrue(f) || !inWitness(path) {
				t.Fatalf("a corruption of %s is confirmed:\n%s\n%s", path, original, corrupt)
			}
			// A forger would make the figures agree with the changed witness.
			if f, err := subject.Conclude(ctx, truth.Claim, f.Evidence.Witness); err == nil && subject.Verify(ctx, f) == nil && !isTrue(f) {
				t.Fatalf("a forgery of %s is confirmed:\n%s\n%s", path, original, corrupt)
			}
		})
	}
	return rejected
}

func TestEveryElementOfEvidenceIsChecked(t *testing.T) {
	rejected := map[string]int{}
	corruptFindings := func(in *fair.Instance, outcome fair.Outcome, findings []evidence.Finding) {
		for path, count := range demandNoFalseConfirmation(t, in, outcome, findings) {
			rejected[strings.TrimPrefix(path, ".evidence")] += count
		}
	}
	corrupt := func(in *fair.Instance, outcome fair.Outcome) {
		corruptFindings(in, outcome, everyFinding(t, in, outcome))
	}
	for _, c := range []struct {
		values  [][]int64
		outcome fair.Outcome
	}{
		{[][]int64{{5, 6, 7}, {7, 6, 5}}, fair.Allocation{{2}, {0, 1}}},
		{[][]int64{{5, 6, 7}, {7, 6, 5}}, fair.Allocation{{0}, {2}}},
		{[][]int64{{-5, -6, -7}, {-1, -2, -4}}, fair.Allocation{{0}, {1, 2}}},
		{[][]int64{{10, 10, 10, -1}, {1, -3, 2, 2}}, fair.Allocation{{0}, {1, 2, 3}}},
		{[][]int64{{1, 3}, {1, 2}}, fair.Fractional{{big.NewRat(1, 2), big.NewRat(1, 3)}, {big.NewRat(1, 2), big.NewRat(2, 3)}}},
	} {
		corrupt(fair.FromInts(c.values), c.outcome)
	}
	limited := fair.FromInts([][]int64{{5, 6, 7}, {7, 6, 4}})
	limited.Limits = &fair.Limits{AgentCapacities: []int{2, 1}, ItemCapacities: []int{1, 1, 2}}
	corrupt(limited, fair.Allocation{{1, 2}, {0}})
	corrupt(limited, fair.Allocation{{1}, {0, 2}})
	limited = fair.FromInts([][]int64{{1, 2}, {1, 3}})
	limited.Limits = &fair.Limits{AgentCapacities: []int{2, 2}}
	corrupt(limited, fair.Allocation{{1}, {0}})
	// The certifier gives reasons where a release gave this welfare proof.
	released, err := report.ReadFile("testdata/released/format2/reports/check-pareto-tree.json")
	if err != nil {
		t.Fatal(err)
	}
	doc := report.DocumentOf(released)
	corruptFindings(doc.Instance, doc.Outcome(), released.(*report.Check).Claims)
	for element := range strings.FieldsSeq(`.verdict .basis .best_ratio .support .weights .prices .dominated
		.case.allocation .case.agent .case.other .case.item .case.gets .case.against .case.owed .case.shortfall
		.shares.lower .shares.upper .shares.partition .shares.prices .shares.cover.weight .shares.cover.items
		.dominating.agent .dominating.item .dominating.fraction .optimum.agent .optimum.item .optimum.fraction
		.seat_prices .proofs .case.limit .case.group .regroupings.agent .reasons .regroupings.reasons .shares.reasons`) {
		if rejected[element] == 0 {
			t.Errorf("no corruption of %s was tried and rejected", element)
		}
	}
}

func TestCorruptEvidenceOnGeneratedDocuments(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Chores, fair.Mixed}).Draw(t, "kind")
		shape := properties.Shape{Kind: kind, Agents: properties.Between(1, 3), Items: properties.Between(0, 4), Entitlements: true}
		if rapid.Bool().Draw(t, "limits") {
			shape.Limits = properties.AllLimits
		}
		in := properties.Instances(shape).Draw(t, "instance")
		lottery := properties.Lotteries(properties.PartialAllocations(in)).Draw(t, "lottery")
		const mostFindings = 4 // all of them would take minutes
		findings := rapid.Permutation(everyFinding(t, in, lottery)).Draw(t, "findings")
		demandNoFalseConfirmation(t, in, lottery, findings[:min(len(findings), mostFindings)])
	})
}

// Outside its witnesses, a report has no element that can change unnoticed.
func TestVerifyNoticesAnyChangeToAReport(t *testing.T) {
	_, report, _ := execute("", "../../examples/lottery.json", "--json", "--claim", "ex-ante PS", "--claim", "EF")
	if status, _, stderr := execute(report, "verify", "-"); status != 0 {
		t.Fatalf("the true report gets exit status %d: %s", status, stderr)
	}
	corruptions(json.RawMessage(report), "", func(path string, corrupt json.RawMessage) {
		if status, _, _ := execute(string(corrupt), "verify", "-"); status == 0 {
			t.Errorf("a corruption of %s is confirmed: %s", path, corrupt)
		}
	})
	for _, key := range []string{"Verdict", `\u0076erdict`, "verdict"} {
		twoFaced := strings.Replace(report, `"verdict": "refuted"`, fmt.Sprintf(`"verdict": "certified", "%s": "refuted"`, key), 1)
		if status, _, _ := execute(twoFaced, "verify", "-"); status != 2 {
			t.Errorf("a second verdict under the key %s gets exit status %d, want 2", key, status)
		}
	}
}
