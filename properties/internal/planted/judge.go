package main

import (
	"cmp"
	"context"
	"flag"
	"strconv"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// judge counts the seeds on which the bug's rule fails its guarantees, with a search and without one.
func (b bug) judge(seeds int) (searched, generated int, err error) {
	rule, claims, err := b.subject()
	if err != nil {
		return 0, 0, err
	}
	run := func(in *fair.Instance) (fair.Lottery, error) {
		result, err := rule.Run(context.Background(), in, allocate.Options{Workers: 1})
		return result.Lottery, err
	}
	for seed := 1; seed <= seeds; seed++ {
		// Rapid adds the number of a check to the seed, so nearby seeds would share their instances.
		text := strconv.FormatUint(uint64(seed)<<32, 10)
		if err := cmp.Or(flag.Set("rapid.seed", text), flag.Set("rapid.nofailfile", "true"), flag.Set("rapid.shrinktime", "0s")); err != nil {
			return 0, 0, err
		}
		var with, without recorder
		properties.Check(&with, b.shape, run, claims...)
		rapid.Check(&without, properties.Meets(b.shape, run, claims...))
		searched, generated = searched+with.failures, generated+without.failures
	}
	return searched, generated, nil
}

// subject returns the bug's rule, and what that guarantees for its shape.
func (b bug) subject() (rule allocate.Rule, claims []string, err error) {
	rule, err = allocate.Lookup(b.rule)
	if claims = rule.Guarantees(b.shape.Kind); b.shape.Entitlements {
		claims = rule.GuaranteesWith(fair.FeatureEntitlements, b.shape.Kind)
	}
	return rule, append(claims, "complete"), err
}

// A recorder stands in for a test, and notes whether it fails.
type recorder struct {
	rapid.TB
	failures int // 0 or 1
}

func (*recorder) Helper()                 {}
func (*recorder) Name() string            { return "Planted" }
func (*recorder) Log(...any)              {}
func (*recorder) Logf(string, ...any)     {}
func (r *recorder) Errorf(string, ...any) { r.failures = 1 }
func (r *recorder) Fatalf(string, ...any) { r.failures = 1 }
func (r *recorder) FailNow()              { r.failures = 1 }
func (r *recorder) Failed() bool          { return r.failures > 0 }
