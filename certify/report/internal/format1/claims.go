package format1

import (
	"regexp"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
)

var (
	none      []fair.Kind
	goods     = []fair.Kind{fair.Goods}
	oneSign   = []fair.Kind{fair.Goods, fair.Chores}
	everyKind = []fair.Kind{fair.Goods, fair.Chores, fair.Mixed}
)

// names gives, for each name, the kinds for which it stands ex post, ex ante, and with a ratio.
var names = map[string]struct{ exPost, exAnte, ratio []fair.Kind }{
	"ps":        {everyKind, everyKind, everyKind},
	"prop":      {everyKind, everyKind, everyKind},
	"tps":       {oneSign, oneSign, oneSign},
	"mms":       {everyKind, everyKind, everyKind},
	"aps":       {goods, goods, goods},
	"prop1":     {everyKind, none, none},
	"ef":        {everyKind, everyKind, goods},
	"ef1":       {everyKind, none, goods},
	"efx":       {oneSign, none, goods},
	"efx+":      {oneSign, none, goods},
	"ef11":      {goods, none, none},
	"half-fair": {goods, none, none},
	"po":        {everyKind, none, none},
	"fpo":       {everyKind, everyKind, none},
	"fnsw":      {none, goods, goods},
	"complete":  {everyKind, none, none},
	"support":   {everyKind, none, everyKind},
	"faithful":  {oneSign, none, none},
}

const formula = `(?:[-+*/^()%.0-9nme\s]|sqrt)+`

var (
	punctuation = strings.NewReplacer("−", "-", "–", "-", "‑", "-", "‐", "-", "\u00a0", " ")
	timing      = regexp.MustCompile(`^ex[- ]?(ante|post)[ -]\s*`)
	support     = regexp.MustCompile(`^support\s*(?:<=|≤)` + formula + `$`)
	ratioName   = regexp.MustCompile(`^(` + formula + `-\p{Zs}*)?(half-fair|[a-z]+[0-9]*\+?)$`)
)

// splitClaim reads a claim by the grammar of format 1. The name is empty if that fails.
func splitClaim(text string) (name string, exAnte, hasRatio bool) {
	text = strings.ToLower(strings.TrimSpace(punctuation.Replace(text)))
	if match := timing.FindStringSubmatch(text); match != nil {
		exAnte, text = match[1] == "ante", text[len(match[0]):]
	}
	if support.MatchString(text) {
		return "support", exAnte, true
	}
	if match := ratioName.FindStringSubmatch(text); match != nil && match[2] != "support" {
		return match[2], exAnte, match[1] != ""
	}
	return "", false, false
}

func knowsClaim(text string, kind fair.Kind) bool {
	name, exAnte, hasRatio := splitClaim(text)
	use := names[name]
	if hasRatio && !slices.Contains(use.ratio, kind) {
		return false
	}
	if exAnte {
		return slices.Contains(use.exAnte, kind)
	}
	return slices.Contains(use.exPost, kind)
}
