package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// A tally sums up the hunts against the implications that hold, or against those that do not.
type tally struct {
	hunts              int
	refuted, survived  []string
	slowestFind, total time.Duration
}

// runHierarchy hunts against each entry of the table of implications between notions.
func (s *settings) runHierarchy(ctx context.Context, out io.Writer) error {
	text, err := os.ReadFile(s.hierarchy)
	if err != nil {
		return err
	}
	var entries []struct {
		Given, Claim string
		Implied      bool
	}
	if err := json.Unmarshal(text, &entries); err != nil {
		return err
	}
	tallies := map[bool]*tally{true: {}, false: {}}
	for _, e := range entries {
		name := fmt.Sprintf("%s to %s (%t)", e.Given, e.Claim, e.Implied)
		if !s.only.MatchString(name) || s.chores && e.Implied {
			continue
		}
		r := row{given: e.Given, claims: e.Claim, agents: properties.Between(2, 4), items: properties.Between(1, 16), values: properties.Between(0, 100)}
		if s.chores {
			r.kind = fair.Chores
		}
		t, err := s.hunt(ctx, r, s.firstSeed, 10*time.Second)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		sum := tallies[e.Implied]
		if sum.hunts++; t.find == 0 {
			sum.survived = append(sum.survived, name)
			continue
		}
		sum.refuted, sum.slowestFind, sum.total = append(sum.refuted, name), max(sum.slowestFind, t.find), sum.total+t.total
	}
	fmt.Fprint(out, "| Implied | Hunts | Refuted | Slowest find | Seconds of all finds, with shrinking |\n|---|--:|--:|--:|--:|\n")
	for _, implied := range []bool{false, true} {
		sum := tallies[implied]
		fmt.Fprintf(out, "| %t | %d | %d | %s | %s |\n", implied, sum.hunts, len(sum.refuted), seconds(sum.slowestFind), seconds(sum.total))
	}
	fmt.Fprintf(out, "\nNot refuted: %s\n", strings.Join(tallies[false].survived, ", "))
	if wrong := tallies[true].refuted; len(wrong) > 0 {
		return fmt.Errorf("true implications were refuted: %s", strings.Join(wrong, ", "))
	}
	return nil
}
