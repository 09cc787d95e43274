package main

import (
	"context"
	"runtime"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/text/phrase"
)

// singleClaims ask for one allocation that needs no lottery to be fair.
var singleClaims = []string{"EF", "PS", "PO", "support <= 1"}

// singleEffort caps the search of [allocateCommand.singleAllocation] at a few seconds.
const singleEffort = 1_000_000_000

// singleAllocation says whether one allocation would do, where the guarantees under entitlements
// have fixed a lottery's odds, and gives the command that finds it. The path is that of the input.
func (c *allocateCommand) singleAllocation(ctx context.Context, in *fair.Instance, lottery fair.Lottery, path string) []string {
	if !in.Has(fair.FeatureEntitlements) || len(lottery) == 1 {
		return nil
	}
	e, err := counterexamples.Exists(ctx, in, fair.MustParseClaims(singleClaims...), counterexamples.ExistsOptions{Workers: c.workers, Effort: singleEffort})
	if err == nil && e.Verdict == evidence.Impossible {
		return nil
	}
	words := append([]string{"certify", "exists", path}, c.given...)
	if c.path != "" && c.path != "-" {
		words = []string{"certify", "exists", c.path}
	}
	for _, claim := range singleClaims {
		words = append(words, "--claim", claim)
	}
	for k, word := range words {
		words[k] = phrase.FlagWord(word, runtime.GOOS)
	}
	command := "  " + strings.Join(words, " ")
	if err != nil || e.Verdict != evidence.Exists {
		return []string{"Whether one allocation is envy-free, proportional and efficient was not settled. This searches for longer:", command}
	}
	return []string{"No lottery is needed: one allocation is envy-free, proportional and efficient. This gives it, and with -o FILE saves it:", command}
}
