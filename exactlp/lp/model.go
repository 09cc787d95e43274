package lp

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/source"
	"github.com/certify-fair/certify/exactlp/mps"
)

// variable has the lines on which a column is first named and last bounded; 0 is none.
type variable struct {
	name                       string
	line, lowerLine, upperLine int
}

// column finds a variable's position, or gives it the next.
func (p *parser) column(t token) int {
	j, found := p.columns[t.text]
	if !found {
		j = p.problem.AddColumn(nil, exactlp.AtLeast(p.zero))
		p.columns[t.text] = j
		p.variables = append(p.variables, variable{name: strings.Clone(t.text), line: t.line})
	}
	return j
}

func (p *parser) bound(j int, stated interval) {
	v, bounds := &p.variables[j], &p.problem.Columns[j].Bounds
	if stated.hasLower && v.lowerLine > 0 || stated.hasUpper && v.upperLine > 0 {
		p.warn("again", fmt.Sprintf("a bound of %s is given again; wherever that happens, the last one counts", source.Quote(v.name)))
	}
	if stated.hasLower {
		bounds.Lower, v.lowerLine = stated.Lower, p.last.line
	}
	if stated.hasUpper {
		bounds.Upper, v.upperLine = stated.Upper, p.last.line
	}
}

func (p *parser) finish() *mps.Model {
	problem := p.problem // a copy, so that the model does not keep the parser and its text
	model := &mps.Model{Problem: &problem, Rows: p.rows}
	for i, rowName := range p.rows {
		if rowName == "" {
			for rowName = "c" + strconv.Itoa(i+1); p.labels[rowName]; {
				rowName += "_"
			}
			model.Rows[i] = rowName
		}
	}
	for j, v := range p.variables {
		model.Columns = append(model.Columns, v.name)
		p.warnOfSlips(v, problem.Columns[j])
	}
	model.Warnings = p.warnings.List
	return model
}

// warnOfSlips points out a variable that is lawful, but seldom what its author meant.
func (p *parser) warnOfSlips(v variable, column exactlp.Column) {
	if upper := column.Bounds.Upper; v.lowerLine == 0 && upper != nil && upper.Sign() < 0 {
		p.warnings.Add(v.upperLine, "negative", fmt.Sprintf("%s has a negative upper bound but keeps the lower bound 0, unlike in MPS; for none, write -Inf <= before it", source.Quote(v.name)))
	}
	if p.scanner.writer == orTools && v.lowerLine == 0 && v.upperLine > 0 {
		p.warnings.Add(v.upperLine, "OR-Tools", fmt.Sprintf("%s keeps the lower bound 0, as in the LP format, but OR-Tools wrote the file and means no lower bound; for none, write -Inf <= before it", source.Quote(v.name)))
	}
	if column.Cost == nil && len(column.Entries) == 0 {
		p.warnings.Add(v.line, "unused", fmt.Sprintf("%s has a bound, but is in no row and not in the objective; is it misspelt?", source.Quote(v.name)))
	}
	if strings.Count(v.name, "(") != strings.Count(v.name, ")") {
		p.warnings.Add(v.line, "parenthesis", fmt.Sprintf("%s is read as the name of one variable; parentheses do not group terms", source.Quote(v.name)))
	}
	if at := strings.IndexAny(v.name, "/,"); at >= 0 {
		_, startsWithVariable := p.columns[v.name[:at]]
		if after := v.name[at+1:]; startsWithVariable || v.name[at] == '/' && numberLength(after) == len(after) {
			p.warnings.Add(v.line, "punctuation", fmt.Sprintf("%s is read as the name of one variable, not as a quotient or a list", source.Quote(v.name)))
		}
	}
}
