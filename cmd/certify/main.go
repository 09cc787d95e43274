// Certify settles questions about fair division exactly: it checks claims about
// allocations and lotteries, computes lotteries and shares, decides whether a
// fair lottery exists, and hunts for counterexamples. See "certify help".
//
// The exit status is 0 if everything holds, 1 if something is refuted, 2 for
// bad input or usage, and 3 if time ran out with nothing refuted.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/certify-fair/certify/internal/text/explain"
)

func main() {
	// Catching SIGPIPE turns a closed pipe into a write error, which is reported.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// An exitStatus is the error of a command that has printed its result. To give
// a message as well, wrap it: fmt.Errorf("%w: why", statusUndecided).
type exitStatus int

const (
	statusRefuted   exitStatus = 1
	statusBadInput  exitStatus = 2 // and any error that is no exitStatus
	statusUndecided exitStatus = 3
)

func (s exitStatus) Error() string {
	return map[exitStatus]string{statusRefuted: "refuted", statusBadInput: "bad input", statusUndecided: "undecided"}[s]
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	out, watched := newOutput(stdout), &watchedWriter{Writer: stdout}
	out.Reset(watched)
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(out)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(context.Background())
	if writeErr := out.Flush(); writeErr != nil {
		err = fmt.Errorf("cannot write the result, so it is incomplete: %w", writeErr)
	}
	if err == nil {
		return 0
	}
	status := statusBadInput
	if hasStatus := errors.As(err, &status); !hasStatus || err.Error() != status.Error() {
		lines := strings.Split(err.Error(), "\n")
		for k, line := range lines {
			lines[k] = explain.Safe(line)
		}
		fmt.Fprintln(stderr, "certify:", strings.Join(lines, "\n  "))
		if !watched.used && !errors.Is(err, errOverOutput) && asksForJSON(cmd, args) { // A result that was printed stays the one object.
			_ = writeJSON(stdout, jsonError{err.Error(), status}) // standard error has the message
		}
	}
	return int(status)
}

// newRootCommand returns check, under the program's name, with every command below it.
func newRootCommand() *cobra.Command {
	root := newCheckCommand()
	root.Use, root.Short, root.Version = "certify FILE", "Settle questions about fair division exactly", version()
	root.Long = `Certify settles questions about fair division exactly. Given a file and no
command, it checks the claims in that file, as "certify check FILE" does.

Exit status: 0 everything holds, or was found or done; 1 a claim fails, no
lottery exists or a counterexample was found; 2 bad input or usage; 3 undecided
within --time-limit, with nothing failed.`
	root.Example = `  certify allocate examples/estate.csv -o allocation.json
  certify allocation.json`
	root.SilenceErrors, root.SilenceUsage, root.SuggestionsMinimumDistance = true, true, 2
	root.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 && args[0] != "-" && args[0] != "" {
			_, err := os.Stat(args[0])
			if near := cmd.SuggestionsFor(args[0]); err != nil && len(near) > 0 {
				return fmt.Errorf("%q is no command and no file; did you mean %q?", args[0], near[0])
			}
		}
		return oneFile(cmd, args)
	}
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(commands()...)
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"}) // it was just added
	help.Example = "  certify help allocate"
	help.Args = func(_ *cobra.Command, args []string) error {
		if topic, _, _ := root.Find(args); len(args) > 0 && topic == root {
			return usageError(root, fmt.Errorf("there is no command %q", args[0]))
		}
		return nil
	}
	return root
}

// flagError says what a flag takes, in place of the message of Go's parser.
func flagError(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		const whole = "a whole number"
		flag := invalid.GetFlag()
		takes := map[string]string{
			"int": whole, "int64": whole, "uint64": whole + " from 0 to 2^64 - 1", "duration": "a duration with its unit, such as 90s or 10m",
		}[flag.Value.Type()]
		if takes != "" {
			err = fmt.Errorf("--%s takes %s, and got %q", flag.Name, takes, invalid.GetValue())
		}
	}
	return usageError(cmd, err)
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nsee \"%s --help\"", err, cmd.UseLine(), cmd.CommandPath())
}

// oneFile demands exactly one argument.
func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usageError(cmd, fmt.Errorf(`name one file, or "-" for standard input; got %d`, len(args)))
	}
	return nil
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
