package properties_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/solve/pair"
	"github.com/certify-fair/certify/internal/solve/sample"
	"github.com/certify-fair/certify/properties"
)

func ruleFunc(rule allocate.Rule) func(*fair.Instance) (fair.Lottery, error) {
	return func(in *fair.Instance) (fair.Lottery, error) {
		result, err := rule.Run(context.Background(), in, allocate.Options{Seed: 1, Workers: 1})
		return result.Lottery, err
	}
}

// declaredProperties has a test for each property that a rule says it has, and their names.
func declaredProperties() (names []string, tests []func(*rapid.T)) {
	for _, rule := range allocate.Rules() {
		for _, kind := range kindsOf(rule) {
			shape := properties.Shape{Kind: kind, Agents: properties.Between(1, 3), Items: properties.Between(0, 4)}
			if rule.Name() == "cut-and-choose" {
				shape.Agents = properties.Between(2, 2)
			}
			has, _ := rule.Properties(kind)
			for _, property := range has {
				names = append(names, strings.Join([]string{rule.Name(), kind.String(), property}, "/"))
				tests = append(tests, properties.Meets(shape, ruleFunc(rule), property))
			}
		}
	}
	return names, tests
}

func TestRulesHaveTheirProperties(t *testing.T) {
	names, tests := declaredProperties()
	for k, name := range names {
		t.Run(name, rapid.MakeCheck(tests[k]))
	}
}

func FuzzRulesHaveTheirProperties(f *testing.F) {
	names, tests := declaredProperties()
	properties.Fuzz(f, func(t *rapid.T) {
		k := int(rapid.Uint64().Draw(t, "test") % uint64(len(tests)))
		t.Log(names[k])
		tests[k](t)
	})
}

func TestRulesLackTheOtherProperties(t *testing.T) {
	text, err := os.ReadFile("testdata/pairs.txt")
	if err != nil {
		t.Fatal(err)
	}
	recorded := map[string][]string{}
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); words[0] != "#" {
			recorded[strings.Join(words[:3], " ")] = words[3:]
		}
	}
	for _, rule := range allocate.Rules() {
		for _, kind := range kindsOf(rule) {
			_, lacks := rule.Properties(kind)
			for _, property := range lacks {
				key := strings.Join([]string{rule.Name(), kind.String(), property}, " ")
				if err := replay(t.Context(), rule, kind, report.Property(property), recorded[key]); err != nil {
					t.Errorf("%s: %v", key, err)
				}
				delete(recorded, key)
			}
		}
	}
	for key := range recorded {
		t.Errorf("%s has a pair, but the rule does not say that it lacks the property", key)
	}
}

// replay returns an error unless the rule's outcomes on the two instances refute the property.
func replay(ctx context.Context, rule allocate.Rule, kind fair.Kind, property report.Property, texts []string) error {
	if len(texts) != 2 {
		return errors.New("no pair is recorded")
	}
	var first, second sample.Matrix
	if err := errors.Join(json.Unmarshal([]byte(texts[0]), &first), json.Unmarshal([]byte(texts[1]), &second)); err != nil {
		return err
	}
	source := slices.Clone(first)
	for i, row := range second {
		if property == report.Truthful && !slices.Equal(row, first[i]) {
			source = append(source, row)
		}
	}
	test := pair.Test{Property: property, InRange: func(in *fair.Instance) bool {
		return in.Kind() == kind && slices.ContainsFunc([]sample.Matrix{first, second}, sample.MatrixOf(in).Equal)
	}}
	result, err := test.Run(ctx, fair.FromInts(source), func(in *fair.Instance) (*document.Document, error) {
		lottery, err := ruleFunc(rule)(in)
		return &document.Document{Instance: in, Lottery: lottery}, err
	})
	if err == nil && result.Pair == nil {
		return errors.New("the pair refutes nothing")
	}
	return err
}
