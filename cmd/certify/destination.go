package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/certify-fair/certify/cmd/certify/internal/atomicfile"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/textfile"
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
		return fmt.Errorf("cannot write %q: %w", path, textfile.WithoutPath(err))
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
// new one keeps its instance, but not replace a table or a workbook. It may be "-".
func checkDocumentDestination(cmd *cobra.Command, sources []string) error {
	warnOfTableName(cmd, cmd.Flag("output").Value.String())
	switch {
	case cmd.Flag("output").Value.String() == "-":
		return nil
	case strings.EqualFold(filepath.Ext(sources[0]), ".json"):
		return checkDestination(cmd, "output", sources[1:]...)
	}
	return checkDestination(cmd, "output", sources...)
}

// errOverOutput refuses a flag's file. Nothing may then be printed, since it would go into that file.
var errOverOutput = errors.New("names the file that standard output goes to; give each its own")

// checkApart refuses two outputs of a command that are one file, by whatever names. Standard output is one of them.
func checkApart(cmd *cobra.Command) error {
	var earlier []*pflag.Flag
	for _, name := range []string{"proof", "output", "smt2", "html", "svg"} {
		flag := cmd.Flag(name)
		if flag == nil || !flag.Changed {
			continue
		}
		path := flag.Value.String()
		if info, err := os.Stat(path); err == nil && atomicfile.Replaceable(path) && os.SameFile(info, outputOf(cmd).file) {
			return fmt.Errorf("--%s %w", name, errOverOutput)
		}
		for _, other := range earlier {
			if atomicfile.Same(other.Value.String(), path) {
				return fmt.Errorf("--%s and --%s name the same file; give each its own", other.Name, name)
			}
		}
		earlier = append(earlier, flag)
	}
	return nil
}

func saveDocument(path string, doc *document.Document) error {
	return atomicfile.Write(path, func(w io.Writer) error { return document.Write(w, doc) })
}

func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
