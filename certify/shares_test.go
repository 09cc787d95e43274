package certify_test

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"testing"

	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/mms"
)

func TestSharesMatchTheReferenceCases(t *testing.T) {
	isShare := regexp.MustCompile(`(^|[- ])[PG]?(MMS|APS)$`)
	for _, file := range []string{"notions.json", "limits.json"} {
		var cases []struct {
			Name     string
			Document json.RawMessage
			Expected map[string]bool
		}
		if err := json.Unmarshal(sharedtest.Cases(t, file), &cases); err != nil {
			t.Fatal(err)
		}
		checked := 0
		for _, c := range cases {
			doc, _, err := document.Read(bytes.NewReader(c.Document), "case.json", document.Options{})
			if err != nil {
				t.Fatal(err)
			}
			subject, err := evidence.NewSubject(doc.Instance, doc.Lottery)
			if err != nil {
				t.Fatal(err)
			}
			for claim, want := range c.Expected {
				if !isShare.MatchString(claim) {
					continue
				}
				findings := check(t.Context(), t, doc.Instance, doc.Lottery, claim).Claims
				f := findings[len(findings)-1]
				if err := subject.Verify(t.Context(), f); err != nil || (f.Verdict == evidence.Holds) != want {
					t.Errorf("%s, %s: %s %s, want %v; verification gives %v", file, c.Name, claim, f.Verdict, want, err)
				}
				checked++
			}
		}
		if checked == 0 {
			t.Errorf("%s has no claim of a share", file)
		}
	}
}

// Agent 0 has 5, and could have 7 of what she and agent 2 hold.
func TestScorecardGivesTheBestRatioWithinGroups(t *testing.T) {
	row := []int64{3, 3, 2, 2, 2, 4, 4, 1}
	in, allocation := fair.FromInts([][]int64{row, row, row}), fair.Allocation{{0, 2}, {1, 3, 4}, {5, 6, 7}}
	report, err := certify.Check(t.Context(), in, allocation, nil, certify.Options{Scorecard: true})
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]string{"PMMS": "5/7", "PAPS": "5/7", "GMMS": "5/7", "GAPS": "5/7"}
	for _, f := range report.Scorecard {
		if ratio, asked := want[f.Claim.String()]; asked && f.Evidence.BestRatio.Rat != nil && f.Evidence.BestRatio.RatString() == ratio {
			delete(want, f.Claim.String())
		}
	}
	if len(want) > 0 {
		t.Errorf("the scorecard lacks the best ratios %v", want)
	}
}

// Too many allocations are feasible to go through, so the checker must use the relaxation.
func TestTheShareOfEqualTeamsIsVerified(t *testing.T) {
	in := randomInstance(4, 24, 1e9)
	in.Values = slices.Repeat(in.Values[:1], 4)
	in.Limits = &fair.Limits{AgentCapacities: []int{6, 6, 6, 6}}
	best, err := mms.SolveLimited(t.Context(), in, 0, mms.Options{})
	if err != nil {
		t.Fatal(err)
	}
	teams := fair.Allocation(best.Partition)
	subject, err := evidence.NewSubject(in, teams)
	if err != nil {
		t.Fatal(err)
	}
	f := check(t.Context(), t, in, teams, "MMS").Claims[1]
	if err := subject.Within(1e7).Verify(t.Context(), f); err != nil || f.Verdict != evidence.Holds || f.Basis != evidence.Search {
		t.Errorf("the claim %s by %s; verification gives %v", f.Verdict, f.Basis, err)
	}
}
