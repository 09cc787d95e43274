package main

import "github.com/spf13/cobra"

// newDecomposeCommand is allocate by the rule faithful, on an instance in which every item is worth 1.
func newDecomposeCommand() *cobra.Command {
	c := allocateCommand{input: input{chances: true}, rule: "faithful"}
	cmd := &cobra.Command{
		Use:   "decompose MATRIX",
		Short: "Turn a matrix of chances into a lottery",
		Long: `Decompose reads a table or JSON matrix of chances from 0 to 1, a row for each
agent and a column for each item. It writes a document whose lottery has exactly
those chances, and in which every row and column always has the floor or the
ceiling of its sum. "certify draw" takes that document.

Chances that were computed in floating point seldom have whole sums; --snap
mends them.`,
		Example: "  certify decompose examples/chances.csv -o lottery.json",
		Args:    oneFile,
		RunE:    c.run,
	}
	c.registerChances(cmd)
	c.work.register(cmd)
	c.registerOutput(cmd)
	return cmd
}
