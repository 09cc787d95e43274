package language_test

import (
	"math/big"
	"reflect"
	"testing"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/author"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
)

// asked returns the reading, at the ratio 1, of a condition on agents who all have the same values.
func asked(t *testing.T, condition string, agents int, values ...int64) notion.PartialReading {
	t.Helper()
	rows := make([][]int64, agents)
	for i := range rows {
		rows[i] = values
	}
	in := fair.FromInts(rows)
	reading, err := numbers.New(in, author.Claim(t, "def f(i, A, r=1): return "+condition+"\n", "f"), nil)
	if err != nil {
		t.Fatal(err)
	}
	setting := *reading.Setting
	setting.Ratio = big.NewRat(1, 1)
	return reading.Definition.Defined.Compile(&setting, in.Values)
}

func settled(bundles ...uint64) notion.Query { return notion.Query{Has: bundles, May: bundles} }

func TestAChoiceRefutesOnlyAtAMember(t *testing.T) {
	for _, c := range []struct {
		condition string
		choice    uint64
		want      bool
	}{
		{"all(g == 0 for g in A[0])", 1, true},
		{"all(g == 0 for g in A[0])", 0, false},
		{"all(g == 0 for g in A[0])", 2, false},
		{"not all(g == 0 for g in A[0])", 0, false}, // one true member does not make an all true
		{"all(v(i, S) < 0 for S in subsets(A[0], 2))", 0b011, true},
		{"all(v(i, S) < 0 for S in subsets(A[0], 2))", 0b001, false},
		{"all(v(i, S) < 0 for S in subsets(A[0], 2))", 0b101, false},
	} {
		q := settled(0b011, 0b100)
		q.Choices = []uint64{c.choice}
		if got := asked(t, c.condition, 2, 1, 2, 4).Refutes(&q); got != c.want {
			t.Errorf("%s at %d: refuted is %t", c.condition, c.choice, got)
		}
	}
}

func TestEveryBetterRatioIsRefutedOrNone(t *testing.T) {
	for _, c := range []struct {
		gets, against int64
		better        int
		want          bool
	}{
		{2, 2, +1, true}, {3, 2, +1, false}, {0, 0, +1, false}, {-1, 0, +1, true}, {-5, -2, +1, false},
		{-2, -2, -1, true}, {-1, -2, -1, false}, {0, 0, -1, false}, {-1, 0, -1, true}, {1, 2, -1, false},
	} {
		q := settled(1, 2)
		q.Better = c.better
		if got := asked(t, "v(i, A[0]) >= r * v(i, A[1])", 2, c.gets, c.against).Refutes(&q); got != c.want {
			t.Errorf("%+v: refuted is %t", c, got)
		}
	}
}

func TestAFailureNamesItsMembersAndFigures(t *testing.T) {
	third := notion.Chosen{Member: 2, IsAgent: true}
	var got notion.Failure // each reading must clear it
	for condition, want := range map[string]notion.Failure{
		"all(v(i, A[i]) >= r * v(i, A[k] - {g}) for k in N - {i} for g in A[k])": {
			Choices: []notion.Chosen{third, {Member: 2, IsItem: true}}, Gets: 3, Owed: 5, Den: 1,
		},
		"all(v(i, A[i]) >= r * v(i, S) for k in N - {i} for S in subsets(A[k], 2))": {
			Choices: []notion.Chosen{third, {Member: 0b1100, IsSet: true, IsItem: true}}, Gets: 3, Owed: 9, Den: 1,
		},
	} {
		for _, better := range []int{0, +1} {
			q := settled(0b0001, 0b0010, 0b1100)
			q.Failure, q.Better = &got, better
			if !asked(t, condition, 3, 3, 1, 4, 5).Refutes(&q) || !reflect.DeepEqual(got, want) {
				t.Errorf("%s, better %d: got %+v, want %+v", condition, better, got, want)
			}
			got.Gets, got.Owed = 0, 0
		}
	}
}

func TestWhatAQueryKnowsHoldsForItAlone(t *testing.T) {
	open := notion.Query{Has: []uint64{0, 0}, May: []uint64{3, 3}}
	bounded, limited := open, open
	bounded.Bounds = []notion.Bound{{Sign: -1, Least: -1}}
	limited.Usable = func(_ int, set uint64) int64 { return int64(min(set, 1)) }
	for _, q := range []notion.Query{bounded, limited} {
		reading := asked(t, "v(i, A[i]) >= 5 * r", 2, 3, 3)
		if !reading.Refutes(&q) {
			t.Errorf("%+v is not refuted", q)
		}
		if _, hi := reading.Grade(0, open.Has, open.May, false); hi < 0 {
			t.Errorf("%+v narrows a later reading", q)
		}
	}
}
