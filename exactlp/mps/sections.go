package mps

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
	"github.com/certify-fair/certify/rational"
)

type row struct {
	name, kind  string
	right, span extended // from RHS and RANGES
	rightLine   int
}

// extended is a number or an infinity. The zero value is neither.
type extended struct {
	value *big.Rat // nil if infinite
	sign  int
}

func (x extended) infinite() bool { return x.value == nil && x.sign != 0 }

type coefficient struct {
	row, column, line int
	value             *big.Rat
}

// statedBounds says which of a column's bounds the file gives.
type statedBounds struct {
	lower, upper bool
	upperLine    int
}

func (p *parser) readRow(r record) error {
	kind := strings.ToUpper(r.kind)
	if !slices.Contains([]string{"N", "L", "G", "E"}, kind) {
		return fmt.Errorf("unknown row type %s; use N, L, G or E", source.Quote(r.kind))
	}
	if r.name == "" || r.pairs != [2]pair{} {
		return errors.New("a row needs a type and a name, and nothing else")
	}
	if _, found := p.rowIndex[r.name]; found {
		return fmt.Errorf("a second row named %s; rename it", source.Quote(r.name))
	}
	p.rowIndex[r.name] = len(p.rows)
	p.rows = append(p.rows, row{name: r.name, kind: kind})
	return nil
}

// eachPair visits a line's one or two rows with their numbers.
func (p *parser) eachPair(r record, visit func(row int, field pair) error) error {
	if r.kind != "" {
		return fmt.Errorf("found %s in columns 2 and 3, which %s leaves blank", source.Quote(r.kind), p.section)
	}
	for k, field := range r.pairs {
		if k > 0 && field == (pair{}) {
			break
		}
		i, found := p.rowIndex[field.name]
		if !found {
			return fmt.Errorf("unknown row %s; %s takes rows declared in ROWS, each followed by a number", source.Quote(field.name), p.section)
		}
		if err := visit(i, field); err != nil {
			return err
		}
	}
	return nil
}

// readColumn lets a blank name continue the column before it, and a column's lines lie apart.
func (p *parser) readColumn(r record) error {
	if r.name != "" && (p.column < 0 || r.name != p.model.Columns[p.column]) {
		var found bool
		if p.column, found = p.columns[r.name]; !found {
			p.column = len(p.columns)
			p.columns[r.name] = p.column
			p.model.Columns = append(p.model.Columns, strings.Clone(r.name))
			p.model.Problem.AddColumn(nil, exactlp.AtLeast(p.zero))
			p.stated = append(p.stated, statedBounds{})
		}
	}
	if p.column < 0 {
		return errors.New("the first column has no name; give it one")
	}
	return p.eachPair(r, func(i int, field pair) error {
		value, err := p.number(field)
		if err != nil {
			return err
		}
		if len(p.coefficients) == cap(p.coefficients) {
			p.coefficients = slices.Grow(p.coefficients, len(p.coefficients))
		}
		p.coefficients = append(p.coefficients, coefficient{i, p.column, p.line, value})
		return nil
	})
}

func (p *parser) readRowValues(r record) error {
	counts := p.inFirstSet(r.name)
	return p.eachPair(r, func(i int, field pair) error {
		if !counts {
			_, err := p.number(field)
			return err
		}
		value, err := p.limit(p.rows[i].kind, field)
		if err != nil {
			return err
		}
		place := &p.rows[i].right
		if p.section == "RANGES" {
			if place = &p.rows[i].span; p.rows[i].kind == "N" {
				p.warn("range", fmt.Sprintf("the range of %s is ignored, as on any N row", source.Quote(p.rows[i].name)))
			}
		}
		if *place != (extended{}) {
			return fmt.Errorf("a second %s value for row %s; keep one", p.section, source.Quote(p.rows[i].name))
		}
		if p.section == "RHS" {
			p.rows[i].rightLine = p.line
		}
		*place = value
		return nil
	})
}

// limit reads a right-hand side, a range or a bound, for a row or a bound of some type.
// It may be infinite where that leaves a side open.
func (p *parser) limit(kind string, field pair) (extended, error) {
	above, below := kind == "L" || kind == "UP", kind == "G" || kind == "LO"
	if sign := source.Infinity(field.value); sign != 0 && (p.section == "RANGES" || above && sign > 0 || below && sign < 0) {
		return extended{sign: sign}, nil
	}
	value, err := p.number(field)
	if err != nil {
		return extended{}, err
	}
	if kind != "N" {
		p.warnings.Bound(p.line, field.value, value)
	}
	return extended{value, value.Sign()}, nil
}

func takesValue(kind string) bool { return kind == "UP" || kind == "LO" || kind == "FX" }

func (p *parser) readBound(r record) error {
	kind, field := strings.ToUpper(r.kind), r.pairs[0]
	switch kind {
	case "UP", "LO", "FX", "FR", "MI", "PL":
	case "BV", "LI", "UI":
		return fmt.Errorf("the integer bound type %s is not supported: this is a solver for continuous linear programs; use LO and UP to solve the relaxation", kind)
	case "SC", "SI":
		return fmt.Errorf("the semi-continuous bound type %s is not supported: this is a solver for continuous linear programs", kind)
	default:
		return fmt.Errorf("unknown bound type %s; use UP, LO, FX, FR, MI or PL", source.Quote(r.kind))
	}
	j, found := p.columns[field.name]
	if !found {
		return fmt.Errorf("unknown column %s; a bound takes a type, a set's name, a column from COLUMNS and a number", source.Quote(field.name))
	}
	if r.pairs[1] != (pair{}) {
		return errors.New("too many fields for BOUNDS; give one bound a line")
	}
	var bound extended
	if takesValue(kind) {
		var err error
		if bound, err = p.limit(kind, field); err != nil {
			return err
		}
	}
	if !p.inFirstSet(r.name) {
		return nil
	}
	bounds, stated := &p.model.Problem.Columns[j].Bounds, &p.stated[j]
	lower, upper := kind != "UP" && kind != "PL", kind != "LO" && kind != "MI"
	if lower && stated.lower || upper && stated.upper {
		p.warn("again", fmt.Sprintf("a bound of %s is given again; wherever that happens, the last one counts", source.Quote(field.name)))
	}
	if lower {
		bounds.Lower, stated.lower = bound.value, true
	}
	if upper {
		bounds.Upper, stated.upper, stated.upperLine = bound.value, true, p.line
	}
	return nil
}

func (r row) bounds(zero *big.Rat) exactlp.Bounds {
	right, span := cmp.Or(r.right.value, zero), r.span.value
	below := r.kind == "L" || r.kind == "E" && r.span.sign < 0 // the row lies below its right-hand side
	switch {
	case r.kind == "N" || r.right.infinite():
		return exactlp.Bounds{}
	case r.kind == "E" && r.span.sign == 0:
		return exactlp.Exactly(right)
	case span == nil && below:
		return exactlp.AtMost(right)
	case span == nil:
		return exactlp.AtLeast(right)
	case below:
		return exactlp.Between(rational.Sub(right, rational.Abs(span)), right)
	}
	return exactlp.Between(right, rational.Add(right, rational.Abs(span)))
}

// assemble builds the problem's rows and entries.
func (p *parser) assemble() error {
	problem := p.model.Problem
	objective := slices.IndexFunc(p.rows, func(r row) bool { return r.kind == "N" && r.name == cmp.Or(p.objectiveName, r.name) })
	if objective < 0 && p.objectiveName != "" {
		return fmt.Errorf("OBJNAME gives %s, which is not an N row; declare it in ROWS", source.Quote(p.objectiveName))
	}
	position := make([]int, len(p.rows))
	for i, r := range p.rows {
		if i != objective {
			if r.kind != "N" && r.right.infinite() && r.span.value != nil {
				p.line = r.rightLine
				return fmt.Errorf("row %s has a range, so its right-hand side must be finite", source.Quote(r.name))
			}
			position[i] = problem.AddRow(r.bounds(p.zero))
			p.model.Rows = append(p.model.Rows, strings.Clone(r.name))
		} else if r.right.value != nil {
			problem.Offset = rational.Neg(r.right.value)
			if r.right.sign != 0 {
				p.warnings.Add(r.rightLine, "constant", "solvers differ on the sign of a right-hand side on the objective: here, as in cbc, it is subtracted, but glpsol adds it")
			}
		}
	}
	if p.senseComment > 0 && !p.senseGiven {
		problem.Maximize = true
		p.warnings.Add(p.senseComment, "sense", "the comment *SENSE:Maximize is taken as the file's sense; glpsol and cbc ignore it")
	} else if p.senseComment > 0 && !problem.Maximize {
		p.warnings.Add(p.senseComment, "sense", "the comment *SENSE:Maximize is ignored, since OBJSENSE says MIN")
	}
	for j, stated := range p.stated {
		if bounds := &problem.Columns[j].Bounds; !stated.lower && bounds.Upper != nil && bounds.Upper.Sign() < 0 {
			bounds.Lower, p.line = nil, stated.upperLine
			p.warn("negative", fmt.Sprintf("%s, like any column with a negative upper bound and no lower one, is taken to be unbounded below", source.Quote(p.model.Columns[j])))
		}
	}
	byColumn := func(a, b coefficient) int { return cmp.Or(a.column-b.column, a.line-b.line) }
	if !slices.IsSortedFunc(p.coefficients, byColumn) {
		slices.SortFunc(p.coefficients, byColumn)
	}
	entries, lastUser := make([]exactlp.Entry, 0, len(p.coefficients)), make([]int, len(p.rows))
	for _, c := range p.coefficients {
		if lastUser[c.row] == c.column+1 {
			p.line = c.line
			return fmt.Errorf("column %s has a second value in row %s; add them into one", source.Quote(p.model.Columns[c.column]), source.Quote(p.rows[c.row].name))
		}
		lastUser[c.row] = c.column + 1
		if column := &problem.Columns[c.column]; c.row == objective {
			column.Cost = c.value
		} else {
			entries = append(entries, exactlp.Entry{Row: position[c.row], Value: c.value})
			column.Entries = slices.Clip(entries[len(entries)-len(column.Entries)-1:])
		}
	}
	return nil
}
