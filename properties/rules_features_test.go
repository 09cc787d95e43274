package properties_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// A featuredRule is a rule with a feature and a kind for which it declares guarantees.
type featuredRule struct {
	rule    allocate.Rule
	feature fair.Feature
	kind    fair.Kind
}

func featuredRules() (all []featuredRule) {
	for _, feature := range []fair.Feature{fair.FeatureEntitlements, fair.FeatureLimits} {
		for _, rule := range allocate.Rules() {
			for _, kind := range kinds {
				if rule.GuaranteesWith(feature, kind) != nil {
					all = append(all, featuredRule{rule, feature, kind})
				}
			}
		}
	}
	return all
}

func (f featuredRule) String() string {
	return string(f.feature) + "/" + f.rule.Name() + "/" + f.kind.String()
}

func TestRuleGuaranteesWithFeatures(t *testing.T) {
	for _, f := range featuredRules() {
		t.Run(f.String(), rapid.MakeCheck(f.keepsItsWord))
	}
}

func FuzzRuleGuaranteesWithFeatures(f *testing.F) {
	properties.Fuzz(f, func(t *rapid.T) {
		rules := featuredRules()
		rule := rules[rapid.IntRange(0, len(rules)-1).Draw(t, "rule")]
		t.Log("rule", rule)
		rule.keepsItsWord(t)
	})
}

func (f featuredRule) keepsItsWord(t *rapid.T) {
	shape := properties.Shape{Kind: f.kind, Entitlements: true}
	if f.feature == fair.FeatureLimits {
		shape = properties.Shape{Kind: f.kind, Limits: properties.AllLimits}
	}
	instances := rapid.Map(properties.Instances(shape), f.eased).Filter(func(in *fair.Instance) bool { return in != nil })
	in := instances.Draw(t, "instance")
	opts := allocate.Options{Fractional: properties.Fractionals(in).Draw(t, "fractional")}
	if err := keepsItsWord(t.Context(), f.rule, in, opts); err != nil {
		t.Fatal(err)
	}
}

// eased returns an instance that has the feature and that the rule fits, or nil. It gives
// up the limits that keep the rule from fitting.
func (f featuredRule) eased(in *fair.Instance) *fair.Instance {
	variants := []*fair.Limits{in.Limits}
	if in.Limits != nil {
		flows, maximums := *in.Limits, *in.Limits
		flows.ItemConflicts = nil
		maximums.AgentMinimums, maximums.ItemMinimums = nil, nil
		equal := maximums
		equal.ItemConflicts = nil
		oneEach := equal
		equal.AgentCapacities = slices.Repeat(in.Bounds().AgentCapacities[:1], in.N())
		oneEach.AgentCapacities = slices.Repeat([]int{1}, in.N())
		variants = append(variants, &flows)
		if in.Kind() == fair.Goods { // chores must all be done, which these could prevent
			variants = append(variants, &maximums, &equal, &oneEach)
		}
	}
	for _, limits := range variants {
		variant := *in
		variant.Limits = limits
		if variant.Has(f.feature) && f.rule.Fits(&variant) == nil {
			return &variant
		}
	}
	return nil
}

func TestRefusalsNameARuleThatFits(t *testing.T) { rapid.Check(t, refusalsNameARuleThatFits) }

func FuzzRefusalsNameARuleThatFits(f *testing.F) { properties.Fuzz(f, refusalsNameARuleThatFits) }

func refusalsNameARuleThatFits(t *rapid.T) {
	shape := properties.Shape{Kind: rapid.SampledFrom(kinds).Draw(t, "kind"), Entitlements: true, Limits: properties.AllLimits}
	in := properties.Instances(shape).Draw(t, "instance")
	fallback := allocate.Default(in)
	for _, rule := range allocate.Rules() {
		err := rule.Fits(in)
		if err == nil && fallback.Fits(in) != nil {
			t.Fatalf("%s fits, and the default does not", rule.Name())
		}
		if err != nil && strings.HasSuffix(err.Error(), "; rule "+fallback.Name()+" fits it") != (fallback.Fits(in) == nil) {
			t.Fatalf("%s says %q, and the default %v", rule.Name(), err, fallback.Fits(in))
		}
	}
}
