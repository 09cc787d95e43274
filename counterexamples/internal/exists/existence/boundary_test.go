package existence_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/exists/existence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// nearBoundary draws values within a few units of small multiples of a power of
// two, at which rows begin to be rounded or machine numbers end.
func nearBoundary(r *rand.Rand) *fair.Instance {
	n, kind := 2+r.IntN(2), fair.Kind(r.IntN(3))
	values := make([][]*big.Rat, n)
	for i := range values {
		bits := []uint{31, 38, 39, 40, 53, 62, 63, 64}[r.IntN(8)]
		for range 7 - n {
			quarters := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(r.Int64N(5)), bits-2))
			v := rational.Abs(rational.Add(quarters, rational.Int(r.IntN(3)-1)))
			if kind == fair.Chores || kind == fair.Mixed && r.IntN(2) == 0 {
				v.Neg(v)
			}
			values[i] = append(values[i], v)
		}
	}
	return fair.NewInstance(values)
}

func TestNoEffortGivesAWrongVerdictAtTheBoundaries(t *testing.T) {
	eachRandom(t, 150, []string{"lottery", "no"}, func(r *rand.Rand) (string, error) {
		in := nearBoundary(r)
		claims := append(pick(r, in, exPost, 1+r.IntN(2)), pick(r, in, exAnte, r.IntN(2))...)
		kind, err := decideAgainstBrute(in, claims)
		if err != nil {
			return kind, err
		}
		wrong := evidence.Impossible
		if kind == "no" {
			wrong = evidence.Exists
		}
		for effort := int64(1); effort < 1<<16; effort += 1 + effort/2 {
			result, err := must(existence.NewSolver(claims, existence.Options{Effort: effort})).Decide(t.Context(), in)
			if err != nil {
				return kind, err
			}
			if result.Verdict == wrong {
				return kind, fmt.Errorf("%#v with %v: an effort of %d gives the wrong verdict", in, claims, effort)
			}
		}
		return kind, nil
	})
}
