// Package xlsx streams a sheet of a workbook into the cells of a table.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/written"
)

// A workbook is an xlsx file (ECMA-376): XML parts in a zip archive. It is
// streamed here, and not through a library, because the reader must tell a date,
// an empty formula and a damaged part from a value, all in bounded memory.
type workbook struct {
	parts        map[string]*zip.File // by lower-case name
	unpacked     uint64               // bytes, in the parts opened so far
	sheets       []sheet
	strings      []string
	styles       []numberStyle
	from1904     bool
	uncalculated bool // it asks to be calculated when it is opened
}

type sheet struct {
	name, part string
	hidden     bool
}

// Read passes to use the wanted sheet, or else the first visible one that has answers.
func Read(r *reading.Reader, data, wanted string, opts table.Options, use func(*table.Table) error) error {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("this is not an xlsx workbook, or it is damaged: %w", err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	if err := w.readIndex(); err != nil {
		return err
	}
	var names []string
	for _, s := range w.sheets {
		names = append(names, s.name)
	}
	candidates := slices.DeleteFunc(slices.Clone(w.sheets), func(s sheet) bool {
		return s.hidden || slices.ContainsFunc(r.TakenSheets, func(taken string) bool {
			k, err := findSheet(names, taken)
			return err == nil && names[k] == s.name
		})
	})
	if wanted != "" {
		k, err := findSheet(names, wanted)
		if err != nil {
			return err
		}
		candidates = w.sheets[k : k+1]
	}
	for k, s := range candidates {
		t, notes := &table.Table{Reader: r, Opts: opts}, r.Notes
		err := w.readSheet(s, t)
		if err == nil && !t.HasAnswers() && k < len(candidates)-1 {
			r.Notes = notes
			continue
		}
		if err == nil {
			err = use(t)
		}
		choice := fmt.Sprintf("--sheet chooses among %s", phrase.QuoteSome(names))
		switch several := len(names) > 1+len(r.TakenSheets) && wanted == ""; {
		case err != nil && several:
			return fmt.Errorf("sheet %s (%s): %w", phrase.Quote(s.name), choice, err)
		case err != nil:
			return fmt.Errorf("sheet %s: %w", phrase.Quote(s.name), err)
		case several:
			r.Notef("reading the sheet %s; %s", phrase.Quote(s.name), choice)
		}
		return nil
	}
	return errors.New("the workbook has no visible sheet: name a hidden one with --sheet")
}

// findSheet takes a name, or a number from 1.
func findSheet(names []string, wanted string) (int, error) {
	k, err := reading.RosterOf(reading.Side{Noun: "sheet"}, names).Find(wanted)
	if number, ok := reading.ParseCount(wanted); err != nil && ok && 1 <= number && number <= len(names) {
		return number - 1, nil
	}
	return k, err
}

// readIndex reads the list of sheets, and the strings and styles that they share.
func (w *workbook) readIndex() error {
	if w.parts["_rels/.rels"] == nil {
		return errors.New("this zip archive is not an xlsx workbook: unpack it, or save the table as xlsx or CSV")
	}
	root, err := w.links("")
	if err != nil {
		return err
	}
	main := partOfType(root, "officeDocument")
	if !strings.HasSuffix(main, ".xml") {
		return errors.New("this is not an xlsx workbook: save the table as xlsx or CSV")
	}
	links, err := w.links(main)
	if err != nil {
		return err
	}
	byID := map[string]link{}
	for _, l := range links {
		byID[l.id] = l
	}
	if err := w.walk(main, func(e element) error {
		switch target := byID[e.attr("id")]; {
		case e.is("workbookPr") && e.attr("date1904") != "":
			w.from1904 = isTrue(e.attr("date1904"))
		case e.is("calcPr"):
			w.uncalculated = isTrue(e.attr("fullCalcOnLoad"))
		case e.is("sheet") && target.kind == "worksheet":
			w.sheets = append(w.sheets, sheet{e.attr("name"), target.part, cmp.Or(e.attr("state"), "visible") != "visible"})
		}
		return nil
	}); err != nil {
		return err
	}
	if len(w.sheets) == 0 {
		return errors.New("this is not a workbook with a sheet in it: save the table as xlsx or CSV")
	}
	if part := partOfType(links, "sharedStrings"); part != "" {
		if err := w.readStrings(part); err != nil {
			return err
		}
	}
	if part := partOfType(links, "styles"); part != "" {
		return w.readStyles(part)
	}
	return nil
}

func isTrue(flag string) bool { return flag == "1" || flag == "true" }

// A link is a relationship from one part to another.
type link struct{ id, kind, part string }

func (w *workbook) links(from string) (links []link, err error) {
	dir, base := path.Split(from)
	err = w.walk(dir+"_rels/"+base+".rels", func(e element) error {
		if e.is("Relationship") {
			target, absolute := strings.CutPrefix(e.attr("Target"), "/")
			if !absolute {
				target = path.Join(dir, target)
			}
			links = append(links, link{e.attr("Id"), path.Base(e.attr("Type")), target})
		}
		return nil
	})
	return links, err
}

func partOfType(links []link, kind string) string {
	for _, l := range links {
		if l.kind == kind {
			return l.part
		}
	}
	return ""
}

// An element is an XML element that has just closed, with the text directly in it.
type element struct {
	xml.StartElement
	parent *element
	text   []byte
}

func (e *element) is(name string) bool { return e != nil && e.Name.Local == name }

func (e *element) attr(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// walk visits the elements of a part, each as it closes.
func (w *workbook) walk(part string, visit func(element) error) error {
	damaged := func(err error) error {
		return fmt.Errorf("the workbook is damaged: its part %s: %s", phrase.Quote(part), phrase.Quote(err.Error()))
	}
	f := w.parts[strings.ToLower(part)]
	if f == nil {
		return damaged(errors.New("missing"))
	}
	// archive/zip refuses to unpack more than the size that is declared.
	if w.unpacked += min(f.UncompressedSize64, written.MaxUnpackedBytes+1); w.unpacked > written.MaxUnpackedBytes {
		return written.TooLarge("the unpacked workbook", written.MaxUnpackedBytes)
	}
	content, err := f.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = content.Close() }()
	meter := &tokenMeter{r: content}
	decoder := xml.NewDecoder(meter)
	open := make([]element, 0, jsonscan.MaxNesting)
	for {
		meter.used = 0
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		last := len(open) - 1
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) == jsonscan.MaxNesting {
				return jsonscan.ErrNesting
			}
			open = open[:last+2]
			e := &open[last+1]
			e.StartElement, e.text = token, e.text[:0]
			if last >= 0 {
				e.parent = &open[last]
			}
		case xml.CharData:
			if last >= 0 && len(open[last].text) < maxTokenBytes {
				open[last].text = append(open[last].text, token...)
			}
		case xml.EndElement:
			if err := visit(open[last]); err != nil {
				return err
			}
			open = open[:last]
		}
	}
}

// maxTokenBytes is far above the 32,767 characters that a cell can hold.
const maxTokenBytes = 1 << 20

// A tokenMeter keeps encoding/xml from gathering one endless token in memory.
type tokenMeter struct {
	r    io.Reader
	used int
}

func (m *tokenMeter) Read(p []byte) (int, error) {
	if m.used > maxTokenBytes {
		return 0, written.TooLarge("one of its texts", maxTokenBytes)
	}
	n, err := m.r.Read(p)
	m.used += n
	return n, err
}

func (w *workbook) readStrings(part string) error {
	var text []byte
	return w.walk(part, func(e element) error {
		switch {
		case isStringRun(e):
			text = append(text, e.text...)
		case e.is("si"):
			w.strings, text = append(w.strings, unescapeCell(string(text))), text[:0]
		}
		return nil
	})
}

// isStringRun accepts the text of a string, but not its phonetic guide.
func isStringRun(e element) bool { return e.is("t") && !e.parent.is("rPh") }

// unescapeCell turns _x000D_ and the like back into characters.
func unescapeCell(text string) string {
	var plain strings.Builder
	for {
		before, after, found := strings.Cut(text, "_x")
		if !found {
			return plain.String() + text
		}
		plain.WriteString(before)
		if code, err := strconv.ParseUint(after[:min(4, len(after))], 16, 16); err == nil && len(after) > 4 && after[4] == '_' {
			plain.WriteRune(rune(code))
			text = after[5:]
		} else {
			plain.WriteString("_x")
			text = after
		}
	}
}
