package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/counterexamples"
	"github.com/certify-fair/certify/fair/document"
)

func newExamplesCommand() *cobra.Command {
	var agents int
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "examples [NAME]",
		Short: "List the catalogue of known instances, or print one as a document",
		Long: `Examples lists the catalogue: the examples and lower bounds of Babaioff, Ezra
and Feige, the published impossibilities that they cite, and the cases in which
their words need care. With a name it prints that instance as a document, whose
note states what it shows and gives a command that shows it.`,
		Example: `  certify examples
  certify examples small-spread | certify -
  certify examples tps-limit --agents 5 | certify exists - --maximize TPS`,
		Args: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) > 1:
				return usageError(cmd, fmt.Errorf("name one example, and size a family with --agents N; got %d arguments", len(args)))
			case len(args) == 0 && cmd.Flags().Changed("agents"):
				return usageError(cmd, errors.New("--agents sizes a family; name one"))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(outputOf(cmd), asJSON)
			}
			entry, err := counterexamples.Lookup(args[0])
			if err != nil {
				return err
			}
			if !cmd.Flags().Changed("agents") {
				agents = entry.Agents
			}
			doc, err := entry.Document(agents)
			if err != nil {
				return err
			}
			return document.Write(outputOf(cmd), doc)
		},
	}
	for _, entry := range counterexamples.Catalogue() {
		cmd.ValidArgs = append(cmd.ValidArgs, cobra.CompletionWithDesc(entry.Name, entry.Title))
	}
	cmd.Flags().IntVarP(&agents, "agents", "n", 0, "give a family `N` agents (default: the number listed)")
	jsonFlag(cmd, &asJSON)
	return cmd
}

func listExamples(out *output, asJSON bool) error {
	type listing struct {
		Name      string `json:"name"`
		Title     string `json:"title"`
		Statement string `json:"statement"`
		Source    string `json:"source"`
		Agents    int    `json:"agents"`
		Family    bool   `json:"family"`
	}
	var listings []listing
	rows := [][]string{{"name", "agents", "what it shows"}}
	for _, e := range counterexamples.Catalogue() {
		listings = append(listings, listing{e.Name, e.Title, e.Statement, e.Source, e.Agents, e.IsFamily()})
		size := strconv.Itoa(e.Agents)
		if e.IsFamily() {
			size = "n = " + size
		}
		rows = append(rows, []string{e.Name, size, e.Title})
	}
	if asJSON {
		return writeJSON(out, map[string][]listing{"examples": listings})
	}
	out.table(rows)
	fmt.Fprintln(out, "\n\"certify examples NAME\" prints one as a document; --agents N sets n for a family.")
	return nil
}
