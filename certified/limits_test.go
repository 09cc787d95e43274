package certified_test

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/rational"
)

func TestReviewsWithEvenChances(t *testing.T) {
	doc, err := run(t, "welfare", reviews("10"), big.NewRat(1, 2))
	if err != nil {
		t.Fatal(err)
	}
	if total := rational.Sum(doc.Lottery.Expected(doc.Instance)); total.Cmp(rational.Int(3785)) != 0 {
		t.Errorf("the expected total is %v", total)
	}
}

func TestTooFewReviews(t *testing.T) {
	// The second rule does not fit, but no rule would.
	for _, rule := range []string{"welfare", "bobw"} {
		_, err := run(t, rule, reviews("9"), nil)
		if !errors.Is(err, allocate.ErrInfeasible) || !strings.Contains(err.Error(), "the 30 missing, raise agent capacities") {
			t.Errorf("%s: %v", rule, err)
		}
	}
}

func TestRealCourseBids(t *testing.T) {
	if _, err := run(t, allocate.Default(courseBids(t).Instance).Name(), courseBids, nil); err != nil {
		t.Error(err)
	}
}

func TestOneItemEach(t *testing.T) {
	for rule, from := range map[string]source{"leximin": projects, "eating": projects, "welfare": projects, "faithful": balanced(30)} {
		doc, err := run(t, rule, from, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, entry := range doc.Lottery {
			if slices.ContainsFunc(entry.Allocation, func(bundle []int) bool { return len(bundle) != 1 }) {
				t.Fatalf("%s gives %v", rule, entry.Allocation)
			}
		}
	}
}
