package main

import (
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// A jsonError is what --json prints in place of a result.
type jsonError struct {
	Error  string     `json:"error"`
	Status exitStatus `json:"status"`
}

// asksForJSON reports whether a command's arguments have --json. The parser cannot say, since it stops at the first bad flag.
func asksForJSON(cmd *cobra.Command, args []string) (asks bool) {
	for k := 0; k < len(args) && args[k] != "--"; k++ {
		name, value, hasValue := strings.Cut(args[k], "=")
		if name == "--json" {
			on, err := strconv.ParseBool(value)
			asks = on || err != nil
		} else if !hasValue && takesValue(cmd, name) {
			k++
		}
	}
	return asks
}

// takesValue reports whether an argument is a flag whose value is the next argument.
func takesValue(cmd *cobra.Command, arg string) bool {
	name, isLong := strings.CutPrefix(arg, "--")
	flag := cmd.Flags().Lookup(name)
	if !isLong {
		if len(arg) != 2 || arg[0] != '-' {
			return false
		}
		flag = cmd.Flags().ShorthandLookup(arg[1:])
	}
	return flag != nil && flag.NoOptDefVal == ""
}

// A watchedWriter notes whether anything has been written to it.
type watchedWriter struct {
	io.Writer
	used bool
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	w.used = w.used || len(p) > 0
	return w.Writer.Write(p)
}
