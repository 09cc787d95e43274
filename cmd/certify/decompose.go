package main

import (
	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/allocate"
)

func newDecomposeCommand() *cobra.Command {
	var c allocateCommand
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
		RunE:    c.decompose,
	}
	c.registerChances(cmd)
	c.work.register(cmd)
	c.registerOutput(cmd)
	return cmd
}

// decompose is the rule faithful, on an instance in which every item is worth 1.
func (c *allocateCommand) decompose(cmd *cobra.Command, args []string) error {
	if err := c.checkOutput(cmd, args[0]); err != nil {
		return err
	}
	source, err := c.loadChances(cmd, args[0])
	if err != nil {
		return err
	}
	rule, err := allocate.Lookup("faithful")
	if err != nil {
		return err
	}
	return c.apply(cmd, rule, source)
}
