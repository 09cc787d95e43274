package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/fair"
)

func newRulesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "rules",
		Short:   "List the allocation rules with their guarantees",
		Example: "  certify rules",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return listRules(outputOf(cmd), asJSON) },
	}
	jsonFlag(cmd, &asJSON)
	return cmd
}

func listRules(out *output, asJSON bool) error {
	type entry struct {
		Name       string              `json:"name"`
		Summary    string              `json:"summary"`
		Guarantees map[string][]string `json:"guarantees"` // by kind
	}
	var entries []entry
	for _, rule := range allocate.Rules() {
		e := entry{rule.Name(), rule.Summary(), map[string][]string{}}
		var rows [][]string
		for _, kind := range []fair.Kind{fair.Goods, fair.Chores, fair.Mixed} {
			if guarantees := rule.Guarantees(kind); guarantees != nil {
				e.Guarantees[kind.String()] = guarantees
				rows = append(rows, []string{fmt.Sprintf("%-6s", kind), strings.Join(guarantees, ", ")})
			}
		}
		if entries = append(entries, e); !asJSON {
			fmt.Fprintf(out, "%s: %s\n", e.Name, e.Summary)
			out.table(rows)
		}
	}
	if asJSON {
		return writeJSON(out, map[string][]entry{"rules": entries})
	}
	return nil
}

// ruleFlag adds --rule, which completes to the names of the rules.
func ruleFlag(cmd *cobra.Command, target *string, usage string) {
	cmd.Flags().StringVar(target, "rule", "", usage)
	var names []string
	for _, rule := range allocate.Rules() {
		names = append(names, rule.Name())
	}
	completeFlag(cmd, "rule", names)
}
