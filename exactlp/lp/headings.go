package lp

import (
	"regexp"
	"strings"
)

type section int

const (
	noSection section = iota
	objectiveSection
	rowsSection
	boundsSection
	otherSection // of a feature that is refused
	integerSection
	endSection
)

const objectiveWords = `m(?:ax|in)(?:imi[sz]e|imum)?`

// headingStart has a group for each section, in their order, and then one for a colon.
var headingStart = regexp.MustCompile(`(?i)^(?:(` + objectiveWords + `)` +
	`|(subject[\s\pZ]+to|such[\s\pZ]+that|s\.t\.?|st\.?)` +
	`|(bounds?)` +
	`|(semi-continuous|semis?|sos[12]?|pwl|pwlobj|gencons|lazy\s+constraints|user\s+cuts|general\s+constraints?|scenario)` +
	`|(generals?|gen|integers?|int|binary|binaries|bin)` +
	`|(end)` +
	`)(?:(\s*:)|[\s\pZ]|$)`)

// afterVariable is what follows a word that, though it could be a heading, is used as a variable.
var afterVariable = regexp.MustCompile(`(?i)^([-+*<=>−–≤≥]|free$)`)

// cutHeading takes a heading from the start of a line, if one is there.
// A row or a variable may have the name of a heading, if more of its statement follows on the line.
func (s *scanner) cutHeading() (section, string) {
	match := headingStart.FindStringSubmatch(s.rest)
	if match == nil {
		return noSection, ""
	}
	found := objectiveSection
	for match[found] == "" {
		found++
	}
	word, colon, after := match[found], match[endSection+1] != "", strings.TrimSpace(s.rest[len(match[0]):])
	switch {
	case s.section == noSection: // the objective's, as in "max: -x"
	case s.section == objectiveSection && found == rowsSection && (colon || !strings.EqualFold(word, "st")): // the first of rows
	case colon && s.section == objectiveSection && found == objectiveSection: // the objective's label
		return noSection, ""
	case colon && after != "":
		if found == boundsSection {
			s.warnings.Add(s.line, "bounds label", "this is a row named "+word+"; to start the section, drop the colon")
		}
		return noSection, ""
	case afterVariable.MatchString(after):
		return noSection, ""
	}
	s.rest = after
	return found, word
}
