package fair

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/certify-fair/certify/rational"
)

// MaxClaimLength is the most bytes that a claim may have. It leaves room for
// an exact ratio with the longest terms that [rational.Parse] reads.
const MaxClaimLength = 2*rational.MaxDigits + 1000

// A Claim is a statement about an outcome, written
//
//	[ex-ante|ex-post] [RATIO-]NAME    or    support <= EXPR
//
// in any letter case. An ex-post claim, the default, is about every allocation
// of the support; an ex-ante claim is about expected values. RATIO and EXPR are
// formulas in n and m with + - * / ^ ( ), e and sqrt, such as n/(2n-1).
type Claim struct {
	text   string
	notion Notion
	exAnte bool
	ratio  formula // nil if none is written
}

var (
	timingPattern  = regexp.MustCompile(`^ex[- ]?(ante|post)[ -]\s*`)
	supportPattern = regexp.MustCompile(`^support\s*(?:<=|≤)`)
	// Word processors turn hyphens into dashes and spaces into hard ones.
	plainPunctuation = strings.NewReplacer("−", "-", "–", "-", "‑", "-", "‐", "-", "\u00a0", " ")
)

// ParseClaim reads one claim.
func ParseClaim(text string) (Claim, error) {
	claim, err := parseClaim(text)
	if err != nil {
		return Claim{}, claimError(text, err)
	}
	return claim, nil
}

// ParseClaims reads each text as a claim.
func ParseClaims(texts ...string) ([]Claim, error) {
	claims := make([]Claim, len(texts))
	for k, text := range texts {
		var err error
		if claims[k], err = ParseClaim(text); err != nil {
			return nil, err
		}
	}
	return claims, nil
}

// MustParseClaims is [ParseClaims] for constants. It panics on an error.
func MustParseClaims(texts ...string) []Claim {
	claims, err := ParseClaims(texts...)
	if err != nil {
		panic(err)
	}
	return claims
}

func parseClaim(text string) (claim Claim, err error) {
	if len(text) > MaxClaimLength {
		return claim, fmt.Errorf("it is longer than the limit of %d bytes; shorten it", MaxClaimLength)
	}
	// Claims are echoed as typed, so they must be safe to print.
	if strings.ContainsFunc(text, unicode.IsControl) {
		return claim, errors.New("it holds a control character; write it on one line, with plain spaces")
	}
	claim.text = text
	rest := strings.ToLower(strings.TrimSpace(plainPunctuation.Replace(text)))
	if timing := timingPattern.FindStringSubmatch(rest); timing != nil {
		claim.exAnte, rest = timing[1] == "ante", rest[len(timing[0]):]
	}
	var ratio string
	var hasRatio bool
	if head := supportPattern.FindString(rest); head != "" {
		claim.notion, ratio, hasRatio = NotionSupport, rest[len(head):], true
	} else if claim.notion, ratio, hasRatio = cutNotion(rest); claim.notion == "" {
		return claim, fmt.Errorf("it names no known property; write [ex-ante] [RATIO-]NAME, as in 1/2-TPS, with one of %s", knownNames())
	}
	switch use := claim.notion.usage(); {
	case claim.exAnte && !use.exAnte:
		return claim, fmt.Errorf("%s has no ex-ante form; leave out \"ex-ante\"", claim.notion)
	case !claim.exAnte && !use.exPost:
		return claim, fmt.Errorf("%s is about expected values; put \"ex-ante\" before it", claim.notion)
	case hasRatio && use.ratioKinds == nil:
		return claim, fmt.Errorf("%s takes no ratio; write it alone", claim.notion)
	case hasRatio:
		claim.ratio, err = parseFormula(ratio)
	}
	return claim, err
}

// cutNotion splits lower-case "[ratio-]name". The notion is "" if none fits.
func cutNotion(text string) (notion Notion, ratio string, hasRatio bool) {
	if head, ok := strings.CutSuffix(text, "prop"); ok && (head == "" || strings.HasSuffix(strings.TrimSpace(head), "-")) {
		text = head + "ps"
	}
	for _, use := range usages {
		head, ok := strings.CutSuffix(text, strings.ToLower(string(use.notion)))
		if !ok || use.notion == NotionSupport {
			continue
		}
		if ratio, hasRatio = strings.CutSuffix(strings.TrimSpace(head), "-"); hasRatio || head == "" {
			return use.notion, ratio, hasRatio
		}
	}
	return "", "", false
}

func knownNames() string {
	var names []string
	for _, use := range usages {
		if use.notion != NotionSupport {
			names = append(names, string(use.notion))
		}
	}
	return strings.Join(names, ", ") + "; or support <= n"
}

func claimError(text string, err error) error {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return fmt.Errorf("claim %q: %w", text, err)
}

// String returns the claim as it was typed.
func (c Claim) String() string { return c.text }

// Notion returns the property that the claim names.
func (c Claim) Notion() Notion { return c.notion }

// ExAnte reports whether the claim is about expected values.
func (c Claim) ExAnte() bool { return c.exAnte }

// Ratio returns the claim's ratio for n agents and m items, which is 1 if none
// is written. For a support claim it returns the bound. It is never negative.
func (c Claim) Ratio(n, m int) (rational.Real, error) {
	if c.ratio == nil {
		return rational.NewReal(rational.Int(1)), nil
	}
	ratio, err := c.ratio(n, m)
	if err == nil {
		if sign, decided := ratio.Cmp(new(big.Rat)); !decided {
			err = errors.New("its number cannot be told from 0; simplify it")
		} else if sign < 0 {
			err = errors.New("its number is negative; write one of at least 0 (for chores too, as in 5/3-MMS)")
		}
	}
	if err != nil {
		return rational.Real{}, claimError(c.text, fmt.Errorf("with n = %d and m = %d, %w", n, m, err))
	}
	return ratio, nil
}

// DefinedFor reports why the claim is not defined for a kind of instance, if it is not.
func (c Claim) DefinedFor(kind Kind) error {
	switch use := c.notion.usage(); {
	case use.notion == "":
		return errors.New("a claim is empty; make claims with fair.ParseClaim")
	case !slices.Contains(use.kinds, kind):
		return claimError(c.text, fmt.Errorf("%s is not defined where the values are %s; PS, MMS, Prop1, EF, EF1, PO and fPO are", c.notion, kind))
	case c.ratio != nil && !slices.Contains(use.ratioKinds, kind):
		return claimError(c.text, fmt.Errorf("%s takes a ratio for goods only, and the values are %s; leave the ratio out", c.notion, kind))
	}
	return nil
}

// Validate reports why the claim cannot be made about an instance, if it cannot.
func (c Claim) Validate(in *Instance) error {
	if err := c.DefinedFor(in.Kind()); err != nil {
		return err
	}
	_, err := c.Ratio(in.N(), in.M())
	return err
}

// MarshalText returns the claim as it was typed.
func (c Claim) MarshalText() ([]byte, error) { return []byte(c.text), nil }

// UnmarshalText is [ParseClaim].
func (c *Claim) UnmarshalText(text []byte) (err error) {
	*c, err = ParseClaim(string(text))
	return err
}
