package mps

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
)

type parser struct {
	model      Model
	fixed      bool
	spacedLine int // the first that, in fixed format, starts with a name that holds a space
	line       int
	section    string
	sections   []string // those met so far
	set        string   // the section's first named set
	skipping   bool     // within a later set
	warnings   source.Warnings

	rows          []row // the objective among them
	rowIndex      map[string]int
	objectiveName string
	senseGiven    bool
	senseComment  int // the line of PuLP's *SENSE:Maximize, or 0
	columns       map[string]int
	column        int // the one being read
	coefficients  []coefficient
	stated        []statedBounds // by column

	numbers *source.Numbers
	zero    *big.Rat
}

func newParser(fixed bool, limit int64) *parser {
	return &parser{
		model: Model{Problem: &exactlp.Problem{}}, fixed: fixed,
		rowIndex: map[string]int{}, columns: map[string]int{}, column: -1,
		numbers: source.NewNumbers(limit), zero: new(big.Rat),
	}
}

func (p *parser) parse(ctx context.Context, text string) (*Model, error) {
	p.coefficients = make([]coefficient, 0, min(len(text)/30, 1<<20)) // a full line of fixed format holds two
	for line := range strings.Lines(text) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.line++
		err := p.readLine(line)
		if err == nil && p.section == "ENDATA" {
			if err = p.assemble(); err == nil {
				p.model.Warnings = p.warnings.List
				return &p.model, nil
			}
		}
		if errors.Is(err, ErrTooLarge) {
			return nil, fmt.Errorf("line %d: %w", p.line, err)
		}
		if err != nil {
			return nil, &SyntaxError{p.line, err.Error()}
		}
	}
	return nil, &SyntaxError{max(1, p.line), "the file ends without ENDATA; is it cut short, or not an MPS file?"}
}

func (p *parser) warn(kind, message string) { p.warnings.Add(p.line, kind, message) }

// maximizeComment is all that marks a maximisation in the files that PuLP writes by default.
var maximizeComment = regexp.MustCompile(`(?i)^\*\s*SENSE\s*:\s*MAX(IMI[SZ]E)?$`)

func (p *parser) readLine(line string) error {
	content := trim(line)
	if content == "" {
		return nil
	}
	if line[0] == '*' {
		if maximizeComment.MatchString(content) {
			p.senseComment = p.line
		}
		return nil
	}
	if !isBlank(line[0]) {
		if isHeader, err := p.readHeader(content); isHeader {
			return err
		}
	}
	var read func(record) error
	switch p.section {
	case "OBJSENSE", "OBJNAME":
		return p.readSetting(content)
	case "ROWS":
		read = p.readRow
	case "COLUMNS":
		read = p.readColumn
	case "RHS", "RANGES":
		read = p.readRowValues
	case "BOUNDS":
		read = p.readBound
	default:
		return fmt.Errorf("found %s where a section such as ROWS should start, in column 1", source.Quote(content))
	}
	if strings.Contains(line, "'MARKER'") {
		return errors.New("integer markers ('MARKER', 'INTORG') are not supported: this is a solver for continuous linear programs; remove them to solve the relaxation")
	}
	r, err := record{}, errLayout
	if !p.fixed {
		r, err = p.splitFree(line)
	} else if isBlank(line[0]) {
		if line = p.cutFixedComment(line); trim(line) == "" {
			return nil
		}
		if r, err = splitFixed(line); p.spacedLine == 0 && strings.Contains(r.name, " ") {
			p.spacedLine = p.line
		}
	}
	if err != nil {
		return err
	}
	return read(r)
}

// readHeader takes a line that starts in column 1. Free format allows data there too.
func (p *parser) readHeader(line string) (isHeader bool, err error) {
	word, rest := line, ""
	if end := strings.IndexAny(line, " \t"); end >= 0 {
		word, rest = line[:end], trim(line[end:])
	}
	switch section := strings.ToUpper(word); section {
	case "NAME", "OBJSENSE", "OBJSENS", "OBJNAME":
		if section == "OBJSENS" {
			section = "OBJSENSE"
		}
		if p.section == "COLUMNS" && strings.ContainsAny(rest, " \t") {
			return false, nil // a column of that name
		}
		if err := p.open(section); err != nil || rest == "" {
			return true, err
		}
		return true, p.readSetting(rest)
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA":
		if p.section == section && rest != "" || p.section == "COLUMNS" && strings.ContainsAny(rest, " \t") {
			return false, nil // a set or column of that name
		}
		if err := p.open(section); err != nil || !strings.ContainsAny(rest, " \t") {
			return true, err
		}
		return true, fmt.Errorf("found %s after %s; give the section's name a line of its own", source.Quote(rest), section)
	case "SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "INDICATORS", "LAZYCONS", "USERCUTS", "GENCONS", "PWLOBJ":
		return true, fmt.Errorf("the section %s is not supported: this is a solver for continuous linear programs", section)
	}
	if rest == "" && (p.section != "OBJSENSE" && p.section != "OBJNAME") {
		return true, fmt.Errorf("unknown section %s; use NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS or ENDATA", source.Quote(word))
	}
	return false, nil
}

func (p *parser) open(section string) error {
	switch {
	case p.section == "OBJSENSE" && !p.senseGiven:
		return errors.New("OBJSENSE has no value; give MIN or MAX")
	case slices.Contains(p.sections, section):
		return fmt.Errorf("a second %s section; merge the two", section)
	case slices.Contains([]string{"COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}, section) && !slices.Contains(p.sections, "ROWS"):
		return fmt.Errorf("%s needs a ROWS section before it", section)
	}
	p.section, p.sections, p.set, p.skipping = section, append(p.sections, section), "", false
	return nil
}

func (p *parser) readSetting(value string) error {
	switch {
	case p.section == "NAME":
		p.model.Name = strings.Clone(value)
	case p.section == "OBJNAME" && p.objectiveName == "":
		p.objectiveName = value
	case p.section == "OBJSENSE" && !p.senseGiven:
		sense := strings.ToUpper(value)
		p.senseGiven, p.model.Problem.Maximize = true, strings.HasPrefix(sense, "MAX")
		if !slices.Contains([]string{"MAX", "MAXIMIZE", "MAXIMISE", "MIN", "MINIMIZE", "MINIMISE"}, sense) {
			return fmt.Errorf("unknown objective sense %s; use MIN or MAX", source.Quote(value))
		}
	default:
		return fmt.Errorf("%s takes one value, but %s is a second", p.section, source.Quote(value))
	}
	return nil
}

// inFirstSet reports whether a line counts. A blank name continues the set before it.
func (p *parser) inFirstSet(name string) bool {
	if p.set == "" {
		p.set = name
	}
	if name != "" {
		if p.skipping = name != p.set; p.skipping {
			p.warn(p.section, fmt.Sprintf("only the first %s set, %s, is used; %s and any others are ignored", p.section, source.Quote(p.set), source.Quote(name)))
		}
	}
	return !p.skipping
}

func (p *parser) number(field pair) (*big.Rat, error) {
	text := field.value
	if text == "" {
		return nil, fmt.Errorf("%s has no number after it", source.Quote(field.name))
	}
	if strings.ContainsAny(text, "% ") {
		return nil, fmt.Errorf("%s is not a number; write one such as -1.5 or 2e-3", source.Quote(text))
	}
	return p.numbers.Parse(text)
}
