package formula

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/evidence/proof"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

// holdsAt evaluates a condition at a point, with each gate as true as its clauses let it be.
func holdsAt(f *proof.Formula, c Condition, point []int64) bool {
	isTrue := make([]bool, len(f.Variables))
	for v, form := range f.Variables {
		var sum int64
		for _, term := range form {
			sum += term.Coefficient * point[term.Unknown]
		}
		isTrue[v] = len(form) == 0 || sum > 0
	}
	holds := func(l proof.Lit) bool { return isTrue[l.Var()] == l.Positive() }
	for _, clause := range f.Clauses {
		if !slices.ContainsFunc(clause, holds) {
			isTrue[clause[len(clause)-1].Var()] = false
		}
	}
	return slices.ContainsFunc(c, holds)
}

func TestEveryStatementReadsAsTheCertifierJudges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	examples := strings.NewReplacer("-D-", "-(n+1)-", "(x,y)", "(1/2,1/3)")
	for _, d := range notion.List() {
		if d == notion.ETE { // It has no formula.
			continue
		}
		verdicts := map[bool]int{}
		for try := 0; try < 60 && d.Statement != nil; try++ {
			n, m, kind := 2+try%2, 2+try%3+try/50, d.Kinds[random.IntN(len(d.Kinds))]
			rows, allocation := make([][]int64, n), make(fair.Allocation, n)
			for j := range m {
				for i := range rows {
					rows[i] = append(rows[i], random.Int64N(4)-[]int64{notion.Goods: 0, notion.Chores: 3, notion.Mixed: 1}[kind])
				}
				holder := random.IntN(n)
				allocation[holder] = append(allocation[holder], j)
			}
			in, text := fair.FromInts(rows), examples.Replace(d.Name)
			if try%5 < 2 && d.Supports(notion.Entitlements, notion.ExPost) {
				in.Entitlements = []*big.Rat{big.NewRat(2, 1), big.NewRat(3, 1), big.NewRat(3, 1)}[:n]
			}
			if d.TakesRatio(notion.Kind(in.Kind())) {
				text = []string{"", "2/3-", "5/4-", "0-"}[random.IntN(4)] + text
			}
			if d.Timing&notion.ExPost == 0 {
				text = "ex-ante " + text // which, of one allocation, is read as ex post
			}
			c := Conjecture{Claims: fair.MustParseClaims(text), Kind: in.Kind(), Agents: n, Items: m, Entitlements: in.Entitlements, Unreduced: true}
			if c.Claims[0].Validate(in) != nil {
				continue // the values are not of the kind that was meant
			}
			report, err := certify.Check(t.Context(), in, allocation, c.Claims, certify.Options{Workers: 1})
			e, errEncoder := c.encoder(t.Context())
			if err := errors.Join(err, errEncoder); err != nil {
				t.Fatal(err)
			}
			want := report.Claims[0].Verdict == evidence.Holds
			verdicts[want]++
			for _, holds := range []bool{true, false} {
				condition := e.verdict(e.exPost[0], allocation, holds)
				if holdsAt(e.Formula, condition, slices.Concat(rows...)) != (holds == want) || e.err != nil {
					t.Fatalf("%s of %v in %v, entitlements %v: the certifier says %v; error %v", text, allocation, rows, in.Entitlements, want, e.err)
				}
			}
		}
		if d.Statement != nil && d.Scope == notion.EachAgent && len(verdicts) < 2 {
			t.Errorf("%s: the verdicts are one-sided: %v", d.Name, verdicts)
		}
	}
}
