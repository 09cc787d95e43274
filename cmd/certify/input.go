package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/explain"
)

// input holds the flags that say how to read a file.
type input struct {
	valuations string
	options    document.Options
}

// load reads the document at path, or on standard input for "-". With
// --valuations, the flags about values describe that file and not this one.
func (f *input) load(cmd *cobra.Command, path string) (*document.Document, error) {
	if !cmd.Flags().Changed("valuations") {
		return readDocument(cmd, path, f.options)
	}
	if f.valuations == "-" && path == "-" {
		return nil, errors.New("the outcome and --valuations cannot both come from standard input; name a file for one")
	}
	source, err := readDocument(cmd, f.valuations, f.options)
	if err != nil {
		return nil, err
	}
	return readDocument(cmd, path, document.Options{
		Instance:          source.Instance,
		Snap:              f.options.Snap,
		IgnoreConstraints: f.options.IgnoreConstraints,
	})
}

// loadChances reads a matrix of chances at path, or on standard input for "-".
func (f *input) loadChances(cmd *cobra.Command, path string) (*document.Document, error) {
	return readWith(document.ReadChances, cmd, path, f.options)
}

// sourceName is what messages call the file at path.
func sourceName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// withoutPath drops the system call and the file name from an error of package os.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// open opens the file at path, or standard input for "-", and passes it to read.
func open(cmd *cobra.Command, path string, read func(source io.Reader, name string) error) error {
	switch path {
	case "":
		return errors.New(`a file name is empty; name a file, or "-" for standard input`)
	case "-":
		if file, ok := cmd.InOrStdin().(*os.File); ok && isTerminal(file) {
			fmt.Fprintln(cmd.ErrOrStderr(), "certify: reading from the terminal, up to the end of input (Ctrl-D)")
		}
		return read(cmd.InOrStdin(), sourceName(path))
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", explain.Safe(path), withoutPath(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	return read(file, path)
}

func readDocument(cmd *cobra.Command, path string, options document.Options) (*document.Document, error) {
	return readWith(document.Read, cmd, path, options)
}

// A documentReader is [document.Read] or [document.ReadChances].
type documentReader func(io.Reader, string, document.Options) (*document.Document, []string, error)

// readWith reads a file, and prints the reader's notes as warnings.
func readWith(read documentReader, cmd *cobra.Command, path string, options document.Options) (doc *document.Document, err error) {
	var notes []string
	err = open(cmd, path, func(source io.Reader, name string) (err error) {
		doc, notes, err = read(source, name, options)
		return err
	})
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "certify: warning:", explain.Safe(note))
	}
	// The values stay to the end, so garbage need not grow as large as they are.
	const manyValues, garbagePercent = 5_000_000, 50
	if err == nil && doc.Instance.N()*doc.Instance.M() >= manyValues && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
	return doc, err
}
