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
)

// provenAPS checks both proofs, which leaves no doubt about the bounds.
func provenAPS(ctx context.Context, t *testing.T, values []*big.Rat, bundles int, opts mms.Options) mms.APSResult {
	t.Helper()
	r, err := mms.APS(ctx, values, bundles, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := cmp.Or(checkCover(values, bundles, r), checkPrices(values, bundles, r.Upper, r.Prices)); err != nil {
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

func TestAPSRefusesChores(t *testing.T) {
	if _, err := mms.APS(t.Context(), ints(1, -1), 2, mms.Options{}); err == nil || !strings.Contains(err.Error(), "item 1") {
		t.Errorf("got %v, want an error that names item 1", err)
	}
}
