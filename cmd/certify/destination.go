package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

// checkDestination refuses, before any long work, a flag's file that could not
// be written or that is one of the inputs.
func checkDestination(cmd *cobra.Command, name string, inputs ...string) error {
	flag := cmd.Flag(name)
	path := flag.Value.String()
	switch {
	case !flag.Changed:
		return nil
	case path == "":
		return fmt.Errorf("the file name of --%s is empty; name a file", name)
	case path == "-":
		return fmt.Errorf("the report goes to standard output, so --%s needs a file", name)
	}
	// Not filepath.Dir: "link/.." must not be shortened before it is followed.
	directory, _ := filepath.Split(path)
	if _, err := os.Stat(directory + "."); err != nil {
		return fmt.Errorf("cannot write %q: %w", path, withoutPath(err))
	}
	old, err := os.Stat(path)
	if err != nil {
		return nil // a new file; any other trouble shows when it is written
	}
	if old.IsDir() {
		return fmt.Errorf("cannot write %q: it is a directory; name a file in it", path)
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && old.Mode().IsRegular() && os.SameFile(old, info) {
			return fmt.Errorf("--%s %s would overwrite the input; name another file", name, path)
		}
	}
	return nil
}

// checkDocumentDestination lets -o update a JSON document in place, since the
// new one keeps its instance, but not replace a table or a workbook.
func checkDocumentDestination(cmd *cobra.Command, path, valuations string) error {
	if strings.EqualFold(filepath.Ext(path), ".json") {
		return checkDestination(cmd, "output", valuations)
	}
	return checkDestination(cmd, "output", path, valuations)
}
