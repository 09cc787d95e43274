package main

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	"golang.org/x/text/width"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/argument"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/internal/text/jsonlayout"
)

// output is standard output. It keeps its first error, which run reports, so
// commands print without checking. Users' text goes through explain.Safe first.
type output struct {
	*bufio.Writer
	coloured bool
	file     fs.FileInfo        // nil if it is none
	places   *fair.Places       // if not nil, they are shown in place of values
	argument *argument.Argument // if not nil, it is shown in place of a short reason for a no
}

func newOutput(w io.Writer) *output {
	o := &output{Writer: bufio.NewWriter(w), coloured: isTerminal(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
	if file, ok := w.(*os.File); ok {
		o.file, _ = file.Stat() // trouble with it shows when it is written
	}
	return o
}

func outputOf(cmd *cobra.Command) *output { return cmd.OutOrStdout().(*output) }

// writeJSON prints one object that is no report.
func writeJSON[T any](w io.Writer, object T) error {
	compact, err := jsonlayout.Compact(object)
	if err != nil {
		return err
	}
	_, err = w.Write(jsonlayout.Lines(compact))
	return err
}

func warn(cmd *cobra.Command, text string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "certify: warning:", text)
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// A colour is the parameter of an ANSI escape.
type colour string

const (
	red    colour = "1;31"
	green  colour = "1;32"
	yellow colour = "1;33"
)

func (o *output) paint(c colour, text string) string {
	if !o.coloured {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

// sayWhatWasRead starts every text report, so that a misread cannot go unseen.
func (o *output) sayWhatWasRead(in *fair.Instance, outcome fair.Outcome) {
	fmt.Fprintf(o, "Read %s\n", explain.Read(in, outcome))
}

// table prints rows in aligned columns, indented by two spaces.
func (o *output) table(rows [][]string) {
	const widest = 40 // a longer cell shifts its own row only
	var widths []int
	for _, row := range rows {
		for k, cell := range row {
			if k == len(widths) {
				widths = append(widths, 0)
			}
			widths[k] = max(widths[k], min(displayWidth(cell), widest))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for k, cell := range row {
			line.WriteString("  " + cell + strings.Repeat(" ", max(0, widths[k]-displayWidth(cell))))
		}
		fmt.Fprintln(o, strings.TrimRight(line.String(), " "))
	}
}

// allocation prints each agent's bundle.
func (o *output) allocation(in *fair.Instance, a fair.Allocation) {
	items := func(_ int, bundle []int) string { return explain.Bundle(in, bundle) }
	if o.places != nil {
		placeOf := o.places.Finder()
		items = func(i int, bundle []int) string { return explain.Placed(in, placeOf, i, bundle) }
	}
	rows := make([][]string, len(a))
	for i, bundle := range a {
		rows[i] = []string{explain.Safe(in.Agents[i]), items(i, bundle)}
	}
	o.table(rows)
}

// leftovers says who may get nothing, and which items may be left over.
func (o *output) leftovers(doc *document.Document) {
	if sentences := explain.Leftovers(doc.Instance, doc.Outcome(), doc.Places); sentences != nil {
		fmt.Fprintf(o, "\n%s\n", strings.Join(sentences, "\n"))
	}
}

var colourEscape = regexp.MustCompile("\x1b\\[[0-9;]*m")

// displayWidth is the number of terminal columns that the text takes.
func displayWidth(text string) (columns int) {
	for _, r := range colourEscape.ReplaceAllString(text, "") {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			columns += 2
		} else if !unicode.In(r, unicode.Mn, unicode.Cf) {
			columns++
		}
	}
	return columns
}
