package lp

import (
	"math/big"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
	"github.com/certify-fair/certify/rational"
)

// interval is what a statement says of a row or a variable. An end that it states may be infinite.
type interval struct {
	exactlp.Bounds
	hasLower, hasUpper bool
}

// limit is the number on one side of a relation.
type limit struct {
	value    *big.Rat // nil if infinite
	negative bool
}

func isLimit(t token) bool { return t.kind == number || t.kind == name && source.Infinity(t.text) != 0 }

// startsWithLimit looks ahead for a number and a relation.
func (p *parser) startsWithLimit() bool {
	ahead, t := p.scanner, p.token
	if t.isSign() {
		t = ahead.next()
	}
	return isLimit(t) && ahead.next().isRelation()
}

func (p *parser) readLimit() (l limit, err error) {
	if p.token.isSign() {
		l.negative = p.take().kind == minus
	}
	if !isLimit(p.token) {
		return l, p.expected("a number: variables belong on the left of a row")
	}
	if t := p.take(); t.kind == number {
		if l.value, err = p.number(t.text, l.negative); err == nil {
			p.warnings.Bound(t.line, t.text, l.value)
		}
	}
	return l, err
}

func (p *parser) readLeftLimit(stated *interval) error {
	l, err := p.readLimit()
	if err != nil {
		return err
	}
	relation := p.take().kind
	return p.narrow(stated, l, relation != atLeast, relation != atMost)
}

func (p *parser) readRightLimit(stated *interval) error {
	if !p.token.isRelation() {
		return p.expected("<=, >= or =, or in a row + or -")
	}
	relation := p.take().kind
	l, err := p.readLimit()
	if err != nil {
		return err
	}
	return p.narrow(stated, l, relation != atMost, relation != atLeast)
}

// narrow makes a limit the lower end of an interval, its upper end, or both.
func (p *parser) narrow(stated *interval, l limit, lower, upper bool) error {
	switch {
	case lower && stated.hasLower || upper && stated.hasUpper:
		return fault(p.last, "two relations must both be <= or both be >=")
	case l.value == nil && (lower && !l.negative || upper && l.negative):
		return fault(p.last, "no number meets this infinite bound; a lower bound may be -Inf, and an upper one +Inf")
	}
	if lower {
		stated.Lower, stated.hasLower = l.value, true
	}
	if upper {
		stated.Upper, stated.hasUpper = l.value, true
	}
	return nil
}

// shift subtracts a constant from each finite end.
func (p *parser) shift(bounds *exactlp.Bounds, constant *big.Rat) (err error) {
	for _, end := range []**big.Rat{&bounds.Lower, &bounds.Upper} {
		if *end != nil && err == nil {
			*end, err = p.numbers.Add(*end, rational.Neg(constant))
		}
	}
	return err
}
