package pareto_test

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/internal/solve/effort"
	"github.com/certify-fair/certify/internal/solve/pareto"
	"github.com/certify-fair/certify/properties"
	"github.com/certify-fair/certify/rational"
)

func TestMain(m *testing.M) { sharedtest.Main(m) }

func smallInstance(t *rapid.T, limits properties.LimitSorts) *fair.Instance {
	kind := rapid.SampledFrom([]fair.Kind{fair.Goods, fair.Chores, fair.Mixed}).Draw(t, "kind")
	shape := properties.Shape{Kind: kind, Agents: properties.Between(1, 3), Items: properties.Between(0, 5), Limits: limits}
	return properties.Instances(shape).Draw(t, "instance")
}

// check returns the checker's word on a witness that a claim holds.
func check(t rapid.TB, in *fair.Instance, outcome fair.Outcome, claim string, witness evidence.Witness) error {
	subject, err := evidence.NewSubject(in, outcome)
	if err != nil {
		t.Fatal(err)
	}
	finding := evidence.Finding{Claim: fair.MustParseClaims(claim)[0], Verdict: evidence.Holds, Basis: evidence.Certificate}
	finding.Evidence.Witness = witness
	return subject.Verify(context.Background(), finding)
}

func proving(proof []byte) evidence.Witness {
	return evidence.Witness{Weights: [][]rational.Number{nil}, Proofs: []evidence.Proof{proof}}
}

func supporting(s *pareto.Support) evidence.Witness {
	w := evidence.Witness{Weights: [][]rational.Number{rational.Numbers(s.Weights)}}
	if s.Proof != nil {
		w.Proofs = []evidence.Proof{s.Proof}
	} else {
		w.SeatPrices = [][]rational.Number{rational.Numbers(s.Prices)}
	}
	return w
}

// improve follows improvements to an allocation with a proof, which it has checked. It returns them all.
func improve(t rapid.TB, in *fair.Instance, a fair.Allocation) (chain []fair.Allocation, proof []byte) {
	for {
		chain = append(chain, a)
		better, proof, err := pareto.NewValues(in).Prove(effort.NewMeter(context.Background(), 0), a)
		if err != nil {
			t.Fatal(err)
		}
		if better == nil {
			if err := check(t, in, a, "PO", proving(proof)); err != nil {
				t.Fatalf("%v in %v: %v", a, in.Values, err)
			}
			return chain, proof
		}
		if !improves(in, better, a) {
			t.Fatalf("%v is no feasible improvement on %v", better, a)
		}
		a = better
	}
}

func improves(in *fair.Instance, better, old fair.Outcome) bool {
	infeasible := func(entry fair.Entry) bool { return !in.Bounds().Feasible(entry.Allocation) }
	return better.Validate(in) == nil && !slices.ContainsFunc(better.Support(), infeasible) && dominates(better.Expected(in), old.Expected(in))
}

func TestProveAgreesWithBruteForce(t *testing.T) {
	for _, limits := range []properties.LimitSorts{0, properties.FlowLimits, properties.AllLimits} {
		rapid.Check(t, func(t *rapid.T) {
			in := smallInstance(t, limits)
			chain, proof := improve(t, in, properties.PartialAllocations(in).Draw(t, "start"))
			last := chain[len(chain)-1].Expected(in)
			for other := range in.Bounds().Allocations() {
				if dominates(fair.Allocation(other).Expected(in), last) {
					t.Fatalf("%v dominates the last of %v", other, chain)
				}
			}
			for k, a := range chain {
				if better, err := pareto.NewValues(in).ExchangeSeats(t.Context(), a); err != nil || better != nil && !improves(in, better, a) {
					t.Fatalf("the exchange of %v is %v, %v", a, better, err)
				}
				if err := check(t, in, a, "PO", proving(proof)); k < len(chain)-1 && !errors.Is(err, evidence.ErrRejected) {
					t.Fatalf("another allocation's proof passes for %v: %v", a, err)
				}
			}
		})
	}
}

// Either answer is checked exactly, so the test needs no solver of its own.
func TestFractionalTestsProveTheirAnswers(t *testing.T) {
	for _, limits := range []properties.LimitSorts{properties.FlowLimits, properties.AllLimits} {
		rapid.Check(t, func(t *rapid.T) {
			in := smallInstance(t, limits)
			if !in.Has(fair.FeatureLimits) {
				return
			}
			values, lottery := pareto.NewValues(in), properties.Lotteries(properties.PartialAllocations(in)).Draw(t, "lottery").Normalize()
			support, better, err := values.Mixture(effort.NewMeter(t.Context(), 0), lottery)
			if err != nil || better != nil && !improves(in, better, lottery) {
				t.Fatalf("got %v, %v", better, err)
			}
			relaxed, trade, err := values.Prices(t.Context(), lottery.Marginals(in))
			if err != nil || !in.Bounds().HasItemConflicts() && (trade != nil) != (better != nil) {
				t.Fatalf("the mixture is %v, but the trade %v, %v", better, trade, err)
			}
			for _, s := range []*pareto.Support{support, relaxed} {
				if s == nil {
					continue
				}
				if err := check(t, in, lottery, "ex-ante fPO", supporting(s)); err != nil {
					t.Fatal(err)
				}
				best := rational.Dot(s.Weights, lottery.Expected(in))
				other := properties.PartialAllocations(in).Draw(t, "other")
				sign := rational.Dot(s.Weights, other.Expected(in)).Cmp(best)
				if err := check(t, in, other, "fPO", supporting(s)); sign > 0 || (sign < 0) != errors.Is(err, evidence.ErrRejected) {
					t.Fatalf("the welfare of %v compares as %d, and its check gives %v", other, sign, err)
				}
			}
		})
	}
}

func similarRows(random *rand.Rand, n, m int) *fair.Instance {
	rows := make([][]int64, n)
	for range m {
		common := random.Int64N(60)
		for i := range rows {
			rows[i] = append(rows[i], common+random.Int64N(30))
		}
	}
	return fair.FromInts(rows)
}

func inTurns(n, m int) fair.Allocation {
	owners := make([]int, m)
	for j := range owners {
		owners[j] = j % n
	}
	return fair.FromOwners(owners, n)
}

// Digits beyond a float's leave no room between a tie and an improvement.
func TestProveTakesLongNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 10 {
		in := similarRows(random, 4, 9)
		for _, row := range in.Values {
			for j, value := range row {
				row[j] = rational.Add(value, new(big.Rat).SetFrac(big.NewInt(random.Int64N(3)), new(big.Int).Lsh(big.NewInt(1), 90)))
			}
		}
		improve(t, in, inTurns(4, 9))
	}
}

// A changed byte may leave a proof valid, but no change makes it prove what is false.
func TestCorruptProofsAreRejected(t *testing.T) {
	random := rand.New(rand.NewPCG(214, 3))
	in := similarRows(random, 6, 16)
	chain, proof := improve(t, in, inTurns(6, 16))
	if proof[0] == 0 || len(chain) < 2 {
		t.Fatal("the test needs a dominated allocation and a proof that branches, which is rare; choose another seed")
	}
	const samples = 80
	optimal, dominated, rejected := chain[len(chain)-1], chain[len(chain)-2], 0
	for _, k := range random.Perm(len(proof))[:samples] {
		for _, wrong := range [][]byte{proof[:max(k, 1)], append(slices.Clip(proof), proof[k])} {
			if err := check(t, in, optimal, "PO", proving(wrong)); !errors.Is(err, evidence.ErrRejected) {
				t.Fatalf("%d bytes of a proof of %d: %v", len(wrong), len(proof), err)
			}
		}
		wrong := slices.Clone(proof)
		wrong[k] ^= byte(1 + random.IntN(255))
		if err := check(t, in, dominated, "PO", proving(wrong)); !errors.Is(err, evidence.ErrRejected) {
			t.Fatalf("with byte %d changed, the proof passes for a dominated allocation: %v", k, err)
		}
		if errors.Is(check(t, in, optimal, "PO", proving(wrong)), evidence.ErrRejected) {
			rejected++
		}
	}
	if rejected < samples/4 {
		t.Errorf("only %d of %d changes were rejected", rejected, samples)
	}
}

// Ann has the item worth 1 to her and Bob the one worth 1 to him; each would rather have the other.
func TestForgedProofsAreRejected(t *testing.T) {
	in, a := fair.FromInts([][]int64{{1, 2}, {2, 1}}), fair.Allocation{{0}, {1}}
	const zero, positive, negative = 0, 2, 1 // the first byte of a number that has one more, or none
	for name, proof := range map[string][]byte{
		"all multipliers 0":     {0, zero, zero, zero, 0, zero, 0, zero},
		"a negative scale":      {0, negative, 1, zero, zero, 0, zero, 0, zero},
		"a negative multiplier": {0, positive, 1, zero, zero, 0, negative, 1, 0, negative, 1},
		"negative prices":       {0, positive, 1, negative, 9, negative, 9, 0, zero, 0, zero},
		"a case twice":          {1, 0, 1, 0},
		"an unknown agent":      {3, 0},
		"an unknown item":       {1, 2},
		"a number too long":     {0, 0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 1},
	} {
		if err := check(t, in, a, "PO", proving(proof)); !errors.Is(err, evidence.ErrRejected) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	// Prices of 2 leave no surplus, and bring in 4, which is less than the goal of 5.
	valid := []byte{0, positive, 1, positive, 2, positive, 2, 0, zero, 0, zero}
	if err := check(t, in, fair.Allocation{{1}, {0}}, "PO", proving(valid)); err != nil {
		t.Error(err)
	}
	if err := check(t, in, fair.Allocation{{1}, {0}}, "fPO", proving(valid)); !errors.Is(err, evidence.ErrRejected) {
		t.Errorf("a proof of PO passes for fPO: %v", err)
	}
}
