package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/internal/kernel/notion"
)

func jsonFlag(cmd *cobra.Command, target *bool) {
	cmd.Flags().BoolVar(target, "json", false, "print one JSON object and nothing else")
}

// reporting holds the flags of a command whose JSON is a report that verify reads.
type reporting struct {
	asJSON    bool
	proofPath string
}

func (f *reporting) register(cmd *cobra.Command) {
	jsonFlag(cmd, &f.asJSON)
	cmd.Flags().StringVar(&f.proofPath, "proof", "", "with --json, move long proofs to `FILE`, which the report names and hashes")
}

// checkProofFlag refuses, before any long work, a --proof that could not be honoured.
func (f *reporting) checkProofFlag(cmd *cobra.Command, inputs ...string) error {
	if f.proofPath != "" && !f.asJSON {
		return usageError(cmd, errors.New("--proof goes with --json, whose report names the file"))
	}
	return cmp.Or(checkDestination(cmd, "proof", inputs...), checkApart(cmd))
}

// writeReport prints a report, after it has written the proof file if there is to be one.
func (f *reporting) writeReport(cmd *cobra.Command, r report.Report) error {
	if f.proofPath != "" {
		if err := atomicfile.Write(f.proofPath, func(w io.Writer) error { return report.DetachProofs(r, f.proofPath, w) }); err != nil {
			return err
		}
	}
	return report.Write(outputOf(cmd), r)
}

// claimFlag adds a repeatable flag whose values complete to the names of claims.
func claimFlag(cmd *cobra.Command, target *[]string, name, usage string) {
	cmd.Flags().StringArrayVar(target, name, nil, usage)
	var claims []string
	for _, d := range notion.List() {
		name := d.Name
		if d.Bound != "" {
			name += " <= " + d.Bound
		}
		if d.Timing&notion.ExPost != 0 {
			claims = append(claims, name)
		}
		if d.Timing&notion.ExAnte != 0 {
			claims = append(claims, "ex-ante "+name)
		}
	}
	completeFlag(cmd, name, claims)
}

func completeFlag(cmd *cobra.Command, name string, words []string) {
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// claimsHelp says how a claim is written, with every name.
func claimsHelp() string {
	var names, exAnte, bounds, limited []string
	for _, d := range notion.List() {
		if d.Bound != "" {
			bounds = append(bounds, fmt.Sprintf("%q", d.Name+" <= "+d.Bound))
		} else {
			names = append(names, d.Name)
		}
		if d.Bound == "" && d.Timing&notion.ExAnte != 0 {
			exAnte = append(exAnte, d.Name)
		}
		if d.Features[notion.Limits] != 0 {
			limited = append(limited, d.Name)
		}
	}
	return strings.Join([]string{
		"A claim is [ex-ante] [RATIO-]NAME, or a bound such as " + strings.Join(bounds, " or ") + ".\nThe names, which docs/claims.md defines:",
		indentedList(names),
		"Those with an ex-ante form:", indentedList(exAnte),
		"Those that are defined under limits:", indentedList(limited),
	}, "\n")
}

// indentedList breaks a list of words into lines that fit a narrow terminal.
func indentedList(words []string) string {
	const columns = 78
	lines := []string{" "}
	for _, word := range words {
		if len(lines[len(lines)-1])+len(word) >= columns {
			lines = append(lines, " ")
		}
		lines[len(lines)-1] += " " + word + ","
	}
	return strings.TrimSuffix(strings.Join(lines, "\n"), ",")
}
