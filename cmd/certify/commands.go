package main

import "github.com/spf13/cobra"

// commands returns every command of the program.
func commands() []*cobra.Command {
	return []*cobra.Command{
		newCheckCommand(),
		newReadCommand(),
		newAllocateCommand(),
		newRulesCommand(),
		newNotionsCommand(),
		newDecomposeCommand(),
		newSharesCommand(),
		newAnnounceCommand(),
		newDrawCommand(),
		newAuditCommand(),
		newExportCommand(),
		newExistsCommand(),
		newVerifyCommand(),
		newHuntCommand(),
		newProveCommand(),
		newRelateCommand(),
		newLPCommand(),
		newExamplesCommand(),
	}
}
