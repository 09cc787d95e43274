package document

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document/internal/reading"
	"github.com/certify-fair/certify/fair/document/internal/table"
	"github.com/certify-fair/certify/internal/kernel/numpool"
	"github.com/certify-fair/certify/internal/text/phrase"
	"github.com/certify-fair/certify/internal/text/textfile"
)

// A second is a table beside the main file: of the items, of the agents, or of conflicts.
type second struct {
	flag, name, sheet string
	side              reading.Side // of its rows; none for conflicts
	data              string
}

// loadSeconds reads the second tables once, however often the main file is tried.
func (f *file) loadSeconds() error {
	for _, s := range []second{
		{flag: "--item-table", name: f.ItemTable, side: reading.ItemSide},
		{flag: "--agent-table", name: f.AgentTable, side: reading.AgentSide},
		{flag: "--conflicts", name: f.Conflicts},
	} {
		if s.name == "" {
			continue
		}
		path := s.name
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && strings.Contains(path, "#") {
			at := strings.LastIndex(path, "#")
			path, s.sheet = path[:at], path[at+1:]
		}
		source, err := os.Open(path)
		if err == nil {
			s.data, err = textfile.Load(source, func(string) error { return nil })
			err = errors.Join(err, source.Close())
		}
		if err != nil {
			return fmt.Errorf("%s%w", s.about(), textfile.WithoutPath(err))
		}
		f.seconds = append(f.seconds, s)
	}
	return nil
}

func (s second) about() string { return s.flag + " " + phrase.About(s.name) }

// open cuts the table into its cells, and passes it to use. It has a reading of its own, with the flags that concern its side.
func (s second) open(f file, main *reading.Reader, use func(*table.Table) error) (*reading.Reader, error) {
	r := &reading.Reader{Numbers: numpool.New(len(s.data))}
	r.Explains, r.IgnoreConstraints, r.Flags = main.Explains, main.IgnoreConstraints, maps.Clone(main.Flags)
	maps.DeleteFunc(r.Flags, func(term reading.Term, _ string) bool { return term.Side != s.side })
	alone := file{name: s.name, Options: Options{Sheet: s.sheet, Encoding: f.Encoding, Decimal: f.Decimal}}
	format, data, err := alone.decode(r, s.data)
	switch {
	case err != nil:
	case format == JSON:
		err = errors.New("a second table is CSV or a workbook: in JSON, limits and conflicts are keys of the document")
	case format != XLSX && s.sheet != "":
		err = errors.New("only a workbook has sheets")
	default:
		err = alone.readTable(r, format, data, use)
	}
	if err != nil {
		return nil, fmt.Errorf("%s%w", s.about(), err)
	}
	return r, nil
}

// attachSeconds has the reading of the main file take in the second tables, once it has an instance.
func (f file) attachSeconds(main *reading.Reader) error {
	for _, s := range f.seconds {
		if s.side == reading.ItemSide {
			if _, err := s.open(f, main, func(t *table.Table) error { main.Listed = t.Cells(); return nil }); err != nil {
				return err
			}
		}
		if s.sheet != "" && s.data == f.data {
			main.TakenSheets = append(main.TakenSheets, s.sheet)
		}
	}
	if f.seconds != nil {
		main.Join = func(in *fair.Instance) error { return f.joinSeconds(main, in) }
	}
	return nil
}

func (f file) joinSeconds(main *reading.Reader, in *fair.Instance) error {
	for _, s := range f.seconds {
		r, err := s.open(f, main, func(t *table.Table) error {
			if s.side == (reading.Side{}) {
				return t.Bar(main, in)
			}
			return t.Describe(main, in, s.side)
		})
		if err != nil {
			return err
		}
		for _, note := range r.Notes {
			main.Warnf(note.Offers, "%s%s", s.about(), note.Reason)
		}
		for _, part := range r.Parts {
			part.File = s.name
			main.Parts = append(main.Parts, part)
		}
	}
	return nil
}
