package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/internal/text/textfile"
)

// input holds the flags that say how to read a file.
type input struct {
	valuations string
	define     defineFlag
	options    document.Options
	chances    bool             // the file is a matrix of chances
	given      []string         // those flags, as they were typed
	parts      *[]document.Part // where to put the roles of a table's rows and columns; nil if nobody asks
	needsDraw  bool             // the command cannot set an announced draw aside
	announced  bool             // the file that was loaded announces a draw
}

// load reads the document at path, or on standard input for "-". With
// --valuations, the flags about values describe that file and not this one.
func (f *input) load(cmd *cobra.Command, path string) (*document.Document, error) {
	doc, err := f.readWithValuations(cmd, path)
	if err != nil {
		return nil, err
	}
	return doc, f.admitDraw(cmd, doc, path)
}

func (f *input) readWithValuations(cmd *cobra.Command, path string) (*document.Document, error) {
	var err error
	if f.options.Definitions, err = f.define.read(cmd); err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("valuations") {
		return f.readDocument(cmd, path, f.options)
	}
	if f.valuations == "-" && path == "-" {
		return nil, errors.New("the outcome and --valuations cannot both come from standard input; name a file for one")
	}
	source, err := f.readDocument(cmd, f.valuations, f.options)
	if err != nil {
		return nil, err
	}
	doc, err := f.readDocument(cmd, path, document.Options{
		Instance:          source.Instance,
		Definitions:       f.options.Definitions,
		Snap:              f.options.Snap,
		IgnoreConstraints: f.options.IgnoreConstraints,
	})
	if err == nil {
		doc.Places = source.Places
	}
	return doc, err
}

// sources returns the paths of all that is read with the file at path, which comes first.
func (f *input) sources(path string) []string {
	paths := []string{path, f.valuations, f.define.path}
	for _, second := range []string{f.options.ItemTable, f.options.AgentTable, f.options.Conflicts} {
		paths = append(paths, second, second[:max(0, strings.LastIndex(second, "#"))])
	}
	return paths
}

// loadWithClaims is load with the claims of --claim, if there are any, in place of the file's.
func (f *input) loadWithClaims(cmd *cobra.Command, path string, texts []string) (*document.Document, error) {
	doc, err := f.load(cmd, path)
	if err != nil {
		return nil, err
	}
	if len(texts) > 0 {
		if doc.Claims, err = f.definitions(doc).ParseClaims(texts...); err != nil {
			return nil, err
		}
		setDrawAside(cmd, doc, "--claim replaces the announced claims")
	}
	if doc.Instance.Has(fair.FeatureEntitlements) {
		warnOfWeights(cmd, doc.Claims)
	}
	return doc, nil
}

// definitions returns those of --define, or else those that a loaded document carries.
func (f *input) definitions(doc *document.Document) *fair.Definitions {
	return cmp.Or(f.define.definitions, doc.Definitions)
}

// sourceName is what messages call the file at path.
func sourceName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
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
		return fmt.Errorf("%s: %w", explain.Safe(path), textfile.WithoutPath(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	return read(file, path)
}

// readDocument reads a file, and prints the reader's notes as warnings.
func (f *input) readDocument(cmd *cobra.Command, path string, options document.Options) (doc *document.Document, err error) {
	read := document.Read
	if f.chances {
		read = document.ReadChances
	}
	var notes []string
	err = open(cmd, path, func(source io.Reader, name string) (err error) {
		if f.parts == nil {
			doc, notes, err = read(source, name, options)
			return err
		}
		var parts []document.Part
		doc, parts, notes, err = document.Explain(source, name, options)
		*f.parts = append(*f.parts, parts...)
		return err
	})
	for _, note := range notes {
		warn(cmd, explain.Safe(note))
	}
	if own := options.Definitions; err == nil && own != nil && doc.Definitions != nil && own.String() != doc.Definitions.String() {
		warn(cmd, explain.Safe(sourceName(path))+" carries other definitions; those of --define take their place")
	}
	// The values stay to the end, so garbage need not grow as large as they are.
	const manyValues, garbagePercent = 5_000_000, 50
	if err == nil && doc.Instance.N()*doc.Instance.M() >= manyValues && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
	return doc, err
}
