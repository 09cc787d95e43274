package lp

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
	"github.com/certify-fair/certify/exactlp/mps"
)

type parser struct {
	ctx         context.Context
	scanner     scanner
	last, token token // the one just taken, and the next
	warnings    source.Warnings
	numbers     *source.Numbers
	zero        *big.Rat

	problem   exactlp.Problem
	rows      []string // empty for a row with no label
	labels    map[string]bool
	variables []variable // by column
	columns   map[string]int
}

func newParser(ctx context.Context, text string, limit int64) *parser {
	p := &parser{ctx: ctx, numbers: source.NewNumbers(limit), zero: new(big.Rat), labels: map[string]bool{}, columns: map[string]int{}}
	p.scanner = scanner{text: text, warnings: &p.warnings}
	p.take()
	return p
}

// take moves on by a token. Once the context ends, all tokens are invalid.
func (p *parser) take() token {
	p.last, p.token = p.token, p.scanner.next()
	if p.ctx.Err() != nil {
		p.token.kind = invalid
	}
	return p.last
}

func (p *parser) warn(kind, message string) { p.warnings.Add(p.last.line, kind, message) }

func fault(at token, message string) error { return &mps.SyntaxError{Line: at.line, Message: message} }

// expected is the error for a next token that is not what belongs there.
func (p *parser) expected(what string) error {
	switch p.token.kind {
	case invalid:
		return fault(p.token, p.token.text)
	case endOfText:
		return fault(p.token, "the file ends, but needs "+what)
	}
	place := "found " + source.Quote(p.token.text)
	if p.last.text != "" {
		place += " after " + source.Quote(p.last.text)
	}
	return fault(p.token, place+"; expected "+what)
}

func (p *parser) atSectionEnd() bool { return p.token.kind == heading || p.token.kind == endOfText }

func (p *parser) readFile() error {
	if err := p.readObjective(); err != nil {
		return err
	}
	for p.token.kind != endOfText {
		var err error
		switch title := p.take(); title.section {
		case objectiveSection:
			return fault(title, "a second objective; keep one")
		case rowsSection:
			err = p.readRows()
		case boundsSection:
			err = p.readBounds()
		case integerSection, otherSection:
			err = p.refuse(title)
		case endSection:
			if p.token.kind != endOfText {
				return p.expected("nothing more")
			}
			return nil
		}
		if err != nil {
			return err
		}
	}
	p.warn("end", "the file has no End; is it cut short?")
	return nil
}

// refuse lets a section pass only if it is empty, as HiGHS writes them.
func (p *parser) refuse(title token) error {
	if p.atSectionEnd() {
		return nil
	}
	message := fmt.Sprintf("the section %s is %s", source.Quote(title.text), onlyLinear)
	if title.section == integerSection {
		message += "; to solve the relaxation, remove it and give binary variables the upper bound 1"
	}
	return fault(title, message)
}

// readRows demands that each row ends its line, or "x <= 2 y" could pass for "x <= 2".
func (p *parser) readRows() error {
	for !p.atSectionEnd() {
		if err := p.readRow(); err != nil {
			return err
		}
		if !p.token.first && p.token.kind != label {
			return p.expected("the end of the line: a right-hand side is one number, so move all else to the left")
		}
	}
	return nil
}

func (p *parser) readBounds() error {
	for !p.atSectionEnd() {
		if err := p.readBound(); err != nil {
			return err
		}
		if !p.token.first {
			p.warn("several bounds", fmt.Sprintf("another bound is taken to start at %s, on the same line; a limit is one number", source.Quote(p.token.text)))
		}
	}
	return nil
}

func (p *parser) readObjective() (err error) {
	if p.token.section != objectiveSection {
		return p.expected("Minimize or Maximize")
	}
	p.problem.Maximize = strings.EqualFold(p.take().text[:3], "max")
	if strings.EqualFold(p.token.text+p.scanner.rest, "multi-objectives") {
		return fault(p.token, "several objectives are not supported; keep one")
	}
	if p.token.kind == label {
		p.take()
	}
	if p.problem.Offset, _, err = p.readSum(objective); err != nil {
		return err
	}
	if offset := p.problem.Offset; offset != nil && offset.Sign() != 0 {
		p.warn("constant", "the objective's constant is part of its value; glpsol refuses it, and cbc may leave it out")
	}
	if !p.atSectionEnd() {
		return p.expected("+, -, or Subject To at the start of a line")
	}
	return nil
}

// readRow reads "sum <= b", "a <= sum <= b" or "a <= sum", with any relations that agree.
func (p *parser) readRow() error {
	start, rowName := p.token, ""
	if start.kind == label {
		if rowName = strings.Clone(p.take().text); p.labels[rowName] {
			p.warn("label", fmt.Sprintf("a second row is named %s; wherever that happens both count, and the later one is named as if it had no label", source.Quote(rowName)))
			rowName = ""
		}
		p.labels[rowName] = true
	}
	p.rows = append(p.rows, rowName)
	row := p.problem.AddRow(exactlp.Bounds{})
	var stated interval
	twoSided := p.startsWithLimit()
	if twoSided {
		if err := p.readLeftLimit(&stated); err != nil {
			return err
		}
	}
	firstLine := p.last.line
	constant, terms, err := p.readSum(row)
	switch {
	case err != nil:
		return err
	case twoSided && terms == 0:
		return p.expected("a variable")
	case twoSided && p.last.line > firstLine:
		p.warn("long range", "a row that starts with a number and a relation runs on to this line; if two rows are meant, label each")
	case twoSided:
		p.warn("range", "the number before this row's terms is a bound on it; glpsol refuses such a row, and cbc may drop that bound")
	}
	if !twoSided || p.token.isRelation() {
		if err := p.readRightLimit(&stated); err != nil {
			return err
		}
	}
	if constant != nil && constant.Sign() != 0 {
		p.warn("left constant", "a constant among a row's terms is moved to the other side; other solvers refuse or misread it")
		if err := p.shift(&stated.Bounds, constant); err != nil {
			return err
		}
	}
	p.problem.Rows[row] = stated.Bounds
	return nil
}

// readBound reads "x free", or a variable with a limit on either side or both.
func (p *parser) readBound() error {
	var stated interval
	twoSided := p.startsWithLimit()
	if twoSided {
		if err := p.readLeftLimit(&stated); err != nil {
			return err
		}
	}
	if p.token.kind != name {
		return p.expected(`a bound on one variable, such as "x <= 4", "-1 <= x <= 1" or "x free"`)
	}
	j := p.column(p.take())
	if !twoSided && p.token.kind == name && strings.EqualFold(p.token.text, "free") {
		p.take()
		stated = interval{hasLower: true, hasUpper: true}
	} else if !twoSided || p.token.isRelation() {
		if err := p.readRightLimit(&stated); err != nil {
			return err
		}
	}
	p.bound(j, stated)
	return nil
}
