package lp

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
	"github.com/certify-fair/certify/exactlp/mps"
)

// objective stands for the objective where a row's position belongs.
const objective = -1

// readSum adds a sum, which may be empty, to a row. It returns its constant, or nil, and how many terms have a variable.
func (p *parser) readSum(row int) (constant *big.Rat, terms int, err error) {
	for more := p.token.kind == name || p.token.kind == number; more || p.token.isSign(); more = false {
		value, variable, err := p.readTerm()
		switch {
		case err != nil:
		case variable.kind == name:
			terms++
			err = p.addTerm(row, variable, value)
		default:
			constant, err = p.numbers.Add(constant, value)
		}
		if err != nil {
			return nil, 0, err
		}
	}
	return constant, terms, nil
}

// readTerm reads signs and then a number, a variable, or their product. A constant has the zero token.
func (p *parser) readTerm() (value *big.Rat, variable token, err error) {
	if p.token.isSign() && p.token.joined && p.last.kind == name {
		p.warnOfAlgebra(p.last.text + p.token.text)
	}
	negative, digits := false, "1"
	for p.token.isSign() {
		if negative {
			p.warnOfAlgebra("- " + p.token.text)
		}
		negative = negative != (p.take().kind == minus)
	}
	hasNumber := p.token.kind == number
	if hasNumber {
		digits = p.take().text
	}
	if value, err = p.number(digits, negative); err != nil {
		return nil, token{}, err
	}
	// 2e1 x is 20 x, but 3e+2f and a lone 2e1 may be meant to hold a variable e or e1.
	if strings.ContainsAny(digits, "eE") && (p.token.kind == name && p.token.joined || p.token.kind != name && !strings.ContainsAny(digits, "+-")) {
		p.warn("exponent", fmt.Sprintf("%s is read as one number; if its e starts a variable, put a blank before that", source.Quote(digits)))
	}
	if hasNumber && (p.token.kind == times || p.token.kind == name && p.token.joined) {
		p.warnOfAlgebra(digits + p.token.text)
	}
	if hasNumber && p.token.kind == times {
		p.take()
	} else if hasNumber && p.token.kind != name {
		return value, token{}, nil
	}
	if p.token.kind != name || source.Infinity(p.token.text) != 0 {
		return nil, token{}, p.expected("a term, such as 2 x")
	}
	if variable = p.take(); p.token.kind == times {
		return nil, token{}, fault(p.token, "a coefficient goes before its variable, and products of variables are "+onlyLinear)
	}
	return value, variable, nil
}

// warnOfAlgebra is for what is plain to a person, but which cbc takes for something else.
func (p *parser) warnOfAlgebra(text string) {
	p.warn("algebra", fmt.Sprintf("%s is read as in algebra, but cbc and others may misread it; all agree on terms such as \"- 0.5 x + 2 y\", with those blanks", source.Quote(text)))
}

func (p *parser) number(digits string, negative bool) (*big.Rat, error) {
	if strings.Contains(digits, "/") {
		p.warnOfAlgebra(digits)
	}
	if negative {
		digits = "-" + digits
	}
	value, err := p.numbers.Parse(digits)
	if err != nil && !errors.Is(err, mps.ErrTooLarge) {
		return nil, fault(p.last, err.Error())
	}
	return value, err
}

func (p *parser) addTerm(row int, variable token, value *big.Rat) (err error) {
	j := p.column(variable)
	column := &p.problem.Columns[j]
	place := &column.Cost
	if row != objective {
		if n := len(column.Entries); n == 0 || column.Entries[n-1].Row != row {
			column.Entries = append(column.Entries, exactlp.Entry{Row: row})
		}
		place = &column.Entries[len(column.Entries)-1].Value
	}
	if *place != nil {
		p.warn("repeated", fmt.Sprintf("%s comes twice in one sum; wherever that happens the terms are added, which glpsol and cbc do not do", source.Quote(variable.text)))
	}
	*place, err = p.numbers.Add(*place, value)
	return err
}
