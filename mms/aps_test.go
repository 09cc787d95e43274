package mms_test

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// provenAPS checks both proofs, which leaves no doubt about the bounds.
func provenAPS(ctx context.Context, t *testing.T, values []*big.Rat, bundles int, opts mms.Options) mms.APSResult {
	t.Helper()
	r, err := mms.APS(ctx, values, bundles, opts)
	if err != nil {
		t.Fatal(err)
	}
	w := big.NewRat(1, int64(bundles))
	if err := cmp.Or(checkCover(values, w, r), checkPrices(values, w, r.Upper, r.Prices)); err != nil {
		t.Fatalf("%v in %d bundles: %v", values, bundles, err)
	}
	return r
}

func TestAPSLiesBetweenMMSAndTPS(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	for range *rounds {
		values, bundles := randomRow(rng, 10, 0), 1+rng.IntN(4)
		r := provenAPS(t.Context(), t, values, bundles, mms.Options{})
		share := solve(t, values, bundles, mms.Options{}).Lower
		if !r.Exact() || r.Lower.Cmp(share) < 0 || r.Upper.Cmp(fair.TPS(values, bundles)) > 0 {
			t.Fatalf("%v in %d bundles: APS in [%v, %v], MMS %v", values, bundles, r.Lower, r.Upper, share)
		}
	}
}

// gapRow splits fractionally into three bundles of 97, but not integrally.
func gapRow() []*big.Rat { return ints(5, 5, 5, 7, 7, 7, 11, 17, 23, 23, 23, 31, 31, 31, 65) }

func TestAPSAboveMMS(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	for _, scale := range []float64{1, 1e3, 1e13, 1e40} {
		values := gapRow()
		for _, v := range values {
			if v.Mul(v, new(big.Rat).SetFloat64(scale)); scale > 1 {
				v.Add(v, big.NewRat(rng.Int64N(3), 1))
			}
		}
		r, share := provenAPS(t.Context(), t, values, 3, mms.Options{}), solve(t, values, 3, mms.Options{Prices: true})
		if !r.Exact() || !share.Exact() || r.Lower.Cmp(share.Lower) <= 0 || share.Prices != nil {
			t.Errorf("scale %g: APS in [%v, %v], MMS %+v", scale, r.Lower, r.Upper, share)
		}
	}
}

func TestAPSKeepsItsProofsWhenCutShort(t *testing.T) {
	values := uniform(rand.New(rand.NewPCG(5, 0)), 12, 1<<62, 1)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if provenAPS(ended, t, values, 3, mms.Options{}).Exact() {
		t.Error("exact after cancellation")
	}
	for effort := int64(1); effort < 1e6; effort *= 4 {
		provenAPS(t.Context(), t, values, 3, mms.Options{Effort: effort})
		provenAPS(t.Context(), t, values, 3, mms.Options{Memory: effort})
	}
}

// Both proofs are checked, so bounds that meet are the share.
func TestWeightedAPSIsProvenForEveryKind(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 0))
	for round := range *rounds {
		values := randomRow(rng, 8, float64(round%3)/2)
		parts := []int64{2, 7, 1000, 1 << 50}[rng.IntN(4)]
		w := big.NewRat(1+rng.Int64N(parts), parts)
		check := func(r mms.APSResult, err error) mms.APSResult {
			t.Helper()
			if err := cmp.Or(err, checkCover(values, w, r), checkPrices(values, w, r.Upper, r.Prices)); err != nil {
				t.Fatalf("%v at %v: %v", values, w, err)
			}
			return r
		}
		share := check(mms.WeightedAPS(t.Context(), values, w, mms.Options{}))
		if !share.Exact() {
			t.Fatalf("%v at %v: got [%v, %v]", values, w, share.Lower, share.Upper)
		}
		check(mms.WeightedAPS(t.Context(), values, w, mms.Options{Effort: 1 + rng.Int64N(3000)}))
		for _, offset := range []float64{-1e60, -1e-60, 0, 1e60} {
			threshold := rational.Add(share.Lower, new(big.Rat).SetFloat64(offset))
			if r := check(mms.BoundAPS(t.Context(), values, w, threshold, mms.Options{})); r.Lower.Cmp(threshold) <= 0 && r.Upper.Cmp(threshold) > 0 {
				t.Fatalf("%v at %v against %v: got [%v, %v]", values, w, threshold, r.Lower, r.Upper)
			}
		}
	}
}

func TestWeightedAPSRefusesBadEntitlements(t *testing.T) {
	for _, w := range []*big.Rat{nil, big.NewRat(0, 1), big.NewRat(-1, 2), big.NewRat(3, 2)} {
		if _, err := mms.WeightedAPS(t.Context(), ints(1, -1), w, mms.Options{}); err == nil || !strings.Contains(err.Error(), "entitlement") {
			t.Errorf("%v: got %v, want an error about the entitlement", w, err)
		}
	}
}
