package main

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/certify-fair/certify/internal/text/explain"
)

// The measures of the diagram, in pixels. Its font is monospaced, so a text's width is known.
const (
	svgColumn  = 8 // a little more than one character
	svgLine    = 18
	svgBox     = 42 // the height of a box with two lines
	svgRow     = svgBox + 8
	svgMargin  = 16
	svgPadding = 10
	svgArrow   = 110 // between a column of boxes and the subject
)

const svgHead = `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="monospace" font-size="13">
<title>%[3]s</title>
<defs><marker id="head" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L10 5L0 10z" fill="#444"/></marker></defs>
<rect width="100%%" height="100%%" fill="white"/>
`

// svgStyles has the fill of a box, and the dashes of its border and its arrow.
var svgStyles = map[standing]struct{ fill, dashes string }{
	provedInRange: {"#dcefdc", "none"}, partlyProved: {"#f0f7e4", "7 3"}, undecided: {"#fdf3d0", "2 3"},
}

// A diagram is drawn from the top down.
type diagram struct {
	body          bytes.Buffer
	width, height int
}

// writeSVG draws the notions that imply the subject on its left, and those that it implies on its right. The rest is listed below.
func (s *survey) writeSVG(w io.Writer) error {
	d := &diagram{height: svgMargin}
	title := s.name + ": " + s.scope()
	d.line(title)
	d.height += svgLine
	d.implications(s.name, having(s.impliedBy, provedInRange, partlyProved, undecided), having(s.implies, provedInRange, partlyProved, undecided))
	d.line("An arrow is an implication. Solid: proved in the whole range. Dashed: only at the sizes")
	d.line("shown (agents x items). Dotted: undecided. A missing arrow to or from the middle is refuted.")
	var incomparable []string
	for k, r := range s.implies {
		if r.standing() == refuted && s.impliedBy[k].standing() == refuted {
			incomparable = append(incomparable, r.name)
		}
	}
	if len(incomparable) > 0 {
		d.height += svgLine
		d.line("Neither implies the other:")
		for line := range strings.Lines(indentedList(incomparable)) {
			d.line(strings.TrimSuffix(line, "\n"))
		}
	}
	d.height += svgLine
	d.line("Can " + s.name + " always be had?")
	for _, r := range s.existence {
		d.line("  " + r.name + ": " + r.summary())
	}
	_, err := fmt.Fprintf(w, svgHead+"%[4]s</svg>\n", d.width+svgMargin, d.height+svgMargin, svgText(title), &d.body)
	return err
}

// implications draws two columns of boxes, with the subject between them.
func (d *diagram) implications(name string, left, right []relation) {
	height := max(len(left), len(right), 1) * svgRow
	from := svgMargin + boxWidth(left) + svgArrow
	to := from + displayWidth(explain.Safe(name))*svgColumn + 4*svgPadding
	// The subject is as tall as the columns, so that each arrow is level and none crosses another.
	fmt.Fprintf(&d.body, `<rect x="%d" y="%d" width="%d" height="%d" rx="6" fill="#dde6f5" stroke="#444"/>`+"\n", from, d.height, to-from, height-svgRow+svgBox)
	d.text(from+2*svgPadding, d.height+height/2, name)
	d.column(left, svgMargin, from-svgArrow, from, height)
	d.column(right, to+svgArrow, to, to+svgArrow, height)
	d.height += height + svgLine/2
}

// column draws boxes at x, in the middle of so much height, each with an arrow from one abscissa to another.
func (d *diagram) column(relations []relation, x, tail, head, height int) {
	width, y := boxWidth(relations), d.height+(height-len(relations)*svgRow)/2
	for _, r := range relations {
		style := svgStyles[r.standing()]
		fmt.Fprintf(&d.body, `<g class="%s" stroke="#444" stroke-dasharray="%s">`, r.standing(), style.dashes)
		fmt.Fprintf(&d.body, `<rect x="%d" y="%d" width="%d" height="%d" rx="6" fill="%s"/>`, x, y, width, svgBox, style.fill)
		fmt.Fprintf(&d.body, `<path d="M%d %dH%d" marker-end="url(#head)"/></g>`+"\n", tail, y+svgBox/2, head)
		d.text(x+svgPadding, y+svgLine-1, r.name)
		d.text(x+svgPadding, y+2*svgLine-2, r.summary())
		y += svgRow
	}
	d.width = max(d.width, x+width)
}

func boxWidth(relations []relation) (width int) {
	for _, r := range relations {
		width = max(width, max(displayWidth(explain.Safe(r.name)), displayWidth(r.summary()))*svgColumn+2*svgPadding)
	}
	return width
}

// line adds a line of text below all else.
func (d *diagram) line(text string) {
	d.height += svgLine
	d.text(svgMargin, d.height, text)
}

func (d *diagram) text(x, y int, text string) {
	fmt.Fprintf(&d.body, `<text x="%d" y="%d" xml:space="preserve">%s</text>`+"\n", x, y, svgText(text))
	d.width = max(d.width, x+displayWidth(explain.Safe(text))*svgColumn)
}

// svgText escapes a text, so that nothing in it is markup.
func svgText(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(explain.Safe(text))) // a builder takes every write
	return escaped.String()
}
