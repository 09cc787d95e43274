package main

import (
	"io"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/certify-fair/certify/exactlp/lp"
	"github.com/certify-fair/certify/exactlp/mps"
)

func TestOnlyRightAnswersCount(t *testing.T) {
	exact := problem{status: "optimal", objective: big.NewRat(1, 3)}
	decimal := problem{status: "optimal", published: big.NewRat(1, 3)}
	for _, c := range []struct {
		p                        problem
		status, objective, fault string
	}{
		{exact, "optimal", "1/3", ""},
		{exact, "optimal", "0." + strings.Repeat("3", 40), "wrong"},
		{exact, "optimal", "null", "wrong"},
		{exact, "infeasible", "1/3", "wrong"},
		{decimal, "optimal", "0." + strings.Repeat("3", 30), ""},
		{decimal, "optimal", "0." + strings.Repeat("3", 20), "wrong"},
		{problem{status: "infeasible"}, "infeasible", "null", ""},
	} {
		if got := (result{}).judged(c.p, c.status, c.objective).fault; got != c.fault {
			t.Errorf("%s %s: fault %q, want %q", c.status, c.objective, got, c.fault)
		}
	}
}

func TestTotals(t *testing.T) {
	var all totals
	all.add(result{cpu: time.Second}, result{cpu: 2 * time.Second})
	all.add(result{cpu: time.Second}, result{cpu: 8 * time.Second})
	all.add(result{cpu: time.Second}, result{fault: "failed"})
	var text strings.Builder
	if err := all.report(&text); err != nil || !strings.Contains(text.String(), "the 2 that both solved: 0.250") {
		t.Errorf("got %q, %v", text.String(), err)
	}
	if all.add(result{fault: "wrong"}, result{}); all.report(io.Discard) == nil {
		t.Error("a wrong answer passed")
	}
}

func TestIdenticalSeesEveryNumber(t *testing.T) {
	read := func(text string) *mps.Model {
		model, err := lp.Read(t.Context(), strings.NewReader(text), mps.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return model
	}
	const text = "max 1 x + 2 y\nst\n 3 x + 4 y <= 5\nbounds\n 6 <= x <= 7\nend"
	if !identical(read(text), read(strings.Replace(text, "1 x + 2 y", "2 y + x", 1))) {
		t.Error("the order of columns counts")
	}
	for _, digit := range strings.Split("1234567", "") {
		if identical(read(text), read(strings.Replace(text, digit, digit+".00000000000000000001", 1))) {
			t.Errorf("a change to %s passed", digit)
		}
	}
}
