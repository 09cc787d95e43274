package properties_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

// certified returns an error unless every claim holds.
func certified(ctx context.Context, in *fair.Instance, outcome fair.Outcome, claims []fair.Claim) error {
	report, err := certify.Check(ctx, in, outcome, claims, certify.Options{})
	if err != nil {
		return fmt.Errorf("on %s: %w", valuesOf(in), err)
	}
	for _, finding := range report.Claims {
		if finding.Verdict != evidence.Holds {
			err = errors.Join(err, fmt.Errorf("%v %v on %s with %v", finding.Claim, finding.Verdict, valuesOf(in), outcome))
		}
	}
	return err
}

// mainTheorem spells its claims out, so that no change to what bobw declares weakens it.
var mainTheorem = properties.Meets(
	properties.Shape{Agents: properties.Between(1, 7), Items: properties.Between(0, 16)},
	func(in *fair.Instance) (fair.Lottery, error) {
		return allocate.BoBW(context.Background(), in, allocate.Options{})
	},
	"ex-ante PS", "1/2-TPS", "1/2-MMS", "Prop1", "support <= n", "complete")

func TestMainTheorem(t *testing.T) { rapid.Check(t, mainTheorem) }
func FuzzMainTheorem(f *testing.F) { properties.Fuzz(f, mainTheorem) }

func TestRuleGuarantees(t *testing.T) {
	for _, rule := range allocate.Rules() {
		for _, kind := range kindsOf(rule) {
			t.Run(rule.Name()+"/"+kind.String(), rapid.MakeCheck(func(t *rapid.T) { ruleGuarantees(t, rule, kind) }))
		}
	}
}

// FuzzRuleGuarantees lets the input choose the rule, so it covers every rule there is.
func FuzzRuleGuarantees(f *testing.F) {
	properties.Fuzz(f, func(t *rapid.T) {
		rules := allocate.Rules()
		rule := rules[rapid.IntRange(0, len(rules)-1).Draw(t, "rule")]
		t.Log("rule", rule.Name())
		ruleGuarantees(t, rule, rapid.SampledFrom(kindsOf(rule)).Draw(t, "kind"))
	})
}

func kindsOf(rule allocate.Rule) []fair.Kind {
	return slices.DeleteFunc(slices.Clone(kinds), func(kind fair.Kind) bool { return rule.Guarantees(kind) == nil })
}

func ruleGuarantees(t *rapid.T, rule allocate.Rule, kind fair.Kind) {
	in := fitted(rule, properties.Instances(properties.Shape{Kind: kind}).Draw(t, "instance"))
	if in == nil {
		t.Skip("the rule does not fit")
	}
	opts := allocate.Options{Seed: rapid.Uint64().Draw(t, "seed"), Fractional: properties.Fractionals(in).Draw(t, "fractional")}
	if err := keepsItsWord(t.Context(), rule, in, opts); err != nil {
		t.Fatal(err)
	}
}

// fitted returns the instance without the last agents and items that keep the
// rule from fitting it, or nil.
func fitted(rule allocate.Rule, in *fair.Instance) *fair.Instance {
	for m := in.M(); m >= 0; m-- {
		for n := in.N(); n >= 1; n-- {
			rows := make([][]*big.Rat, n)
			for i := range rows {
				rows[i] = in.Values[i][:m]
			}
			if part := fair.NewInstance(rows); rule.Fits(part) == nil {
				return part
			}
		}
	}
	return nil
}

// keepsItsWord returns an error unless the rule leaves its input alone,
// allocates every item (under limits, every seat of a good that is its to give), and meets all that it declares.
func keepsItsWord(ctx context.Context, rule allocate.Rule, in *fair.Instance, opts allocate.Options) error {
	before := fmt.Sprint(in.Values, in.Entitlements, in.Limits, opts.Fractional)
	result, err := rule.Run(ctx, in, opts)
	if err != nil {
		return fmt.Errorf("on %s: %w", valuesOf(in), err)
	}
	if after := fmt.Sprint(in.Values, in.Entitlements, in.Limits, opts.Fractional); after != before {
		return fmt.Errorf("the rule changed its input from %s to %s", before, after)
	}
	claims, guarantees := result.Claims, rule.Guarantees(in.Kind())
	if !in.Has(fair.FeatureLimits) || in.Kind() == fair.Goods && rule.Name() != "faithful" {
		claims = slices.Concat(claims, fair.MustParseClaims("complete"))
	}
	for _, feature := range in.Features() {
		guarantees = rule.GuaranteesWith(feature, in.Kind())
	}
	for k, declared := range guarantees {
		// A guarantee with a parameter is no claim until the rule has filled it in.
		_, hasParameter := fair.ParseClaim(declared)
		if k >= len(result.Claims) || hasParameter == nil && result.Claims[k].String() != declared {
			return fmt.Errorf("the rule declares %s but claims %v on %s", declared, result.Claims, valuesOf(in))
		}
	}
	return certified(ctx, in, result.Lottery, claims)
}

// A rule for two agents, or for few items, gets as much of each file as it takes.
func TestRuleGuaranteesOnSpliddit(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(sharedtest.Path(t, "data/real"), "spliddit_*.instance"))
	if err != nil || len(paths) == 0 {
		t.Skip("needs ../shared/data/real/spliddit_*.instance")
	}
	for _, path := range paths {
		doc, _, err := document.ReadFile(path, document.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for kind, whole := range []*fair.Instance{fair.Goods: doc.Instance, fair.Chores: scaled(doc.Instance, rational.Int(-1))} {
			for _, rule := range allocate.Rules() {
				if rule.Guarantees(fair.Kind(kind)) == nil {
					continue
				}
				name := strings.Join([]string{filepath.Base(path), rule.Name(), fair.Kind(kind).String()}, "/")
				t.Run(name, func(t *testing.T) {
					in := fitted(rule, whole)
					opts := allocate.Options{Seed: 1, Fractional: properties.Fractionals(in).Example(1)}
					if err := keepsItsWord(t.Context(), rule, in, opts); err != nil {
						t.Error(err)
					}
				})
			}
		}
	}
}

// scaled multiplies the agents' values by the factors in turn.
func scaled(in *fair.Instance, factors ...*big.Rat) *fair.Instance {
	rows := make([][]*big.Rat, in.N())
	for i, row := range in.Values {
		for _, v := range row {
			rows[i] = append(rows[i], rational.Mul(v, factors[i%len(factors)]))
		}
	}
	return fair.NewInstance(rows)
}

// lotteryOf runs the named rule.
func lotteryOf(t rapid.TB, name string, in *fair.Instance, opts allocate.Options) fair.Lottery {
	t.Helper()
	rule, err := allocate.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	result, err := rule.Run(context.Background(), in, opts)
	if err != nil {
		t.Fatalf("on %s: %v", valuesOf(in), err)
	}
	return result.Lottery
}

func TestRoundRobinBoundForChores(t *testing.T) { rapid.Check(t, roundRobinBoundForChores) }
func FuzzRoundRobinBoundForChores(f *testing.F) { properties.Fuzz(f, roundRobinBoundForChores) }

func roundRobinBoundForChores(t *rapid.T) {
	in := properties.Instances(properties.Shape{Kind: fair.Chores}).Draw(t, "instance")
	n := in.N()
	for _, entry := range lotteryOf(t, "round-robin", in, allocate.Options{}) {
		for i, row := range in.Values {
			slack := rational.Mul(big.NewRat(int64(n-1), int64(n)), rational.Min(new(big.Rat), row...))
			mustFall(t, "her value ≥ PS + (1−1/n)·her worst chore", in.Value(i, entry.Allocation[i]), rational.Add(fair.PS(row, n), slack))
		}
	}
}

// The paper says of its algorithm that it has none of these properties.
func TestWhatBoBWDoesNotGuarantee(t *testing.T) {
	instances := properties.Instances(properties.Shape{Values: properties.Between(0, 20)})
	for _, claim := range fair.MustParseClaims("EF1", "ex-ante EF", "PO", "ex-ante fPO") {
		refuted := some(5000, func(seed int) bool {
			in := instances.Example(seed)
			return verdictsOn(t, in, lotteryOf(t, "bobw", in, allocate.Options{}), claim)[0] == evidence.Fails
		})
		if !refuted {
			t.Errorf("no instance shows that bobw is not %v", claim)
		}
	}
}
