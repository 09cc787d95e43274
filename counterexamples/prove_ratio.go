package counterexamples

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/formula"
	"github.com/certify-fair/certify/rational"
)

const (
	// maxRatioBits bounds the ratios that are tried. The best one may be reached by no instance, or be infinite.
	maxRatioBits = 20
	// directTries is how often the best ratio of an instance is tried before a simple fraction on the way to it is.
	directTries = 2
)

// A bracket holds the best ratio: the conjecture is proved at held, and an
// instance allows nothing better than reached. Either may be nil.
type bracket struct {
	held, reached *big.Rat
	chores        bool
	misses        int // the refutations since a simple fraction was tried, but for those that made reached simpler
}

// next returns the ratio to try, or nil if it would be too long.
func (b *bracket) next() *big.Rat {
	var ratio *big.Rat
	switch {
	case b.reached == nil && b.chores:
		ratio = rational.Quo(b.held, rational.Int(2))
	case b.reached == nil:
		ratio = rational.Mul(b.held, rational.Int(2))
	case b.misses <= directTries && !tooLong(b.reached):
		ratio = b.reached
	default:
		b.misses, ratio = 0, b.between()
	}
	if tooLong(ratio) {
		return nil
	}
	return ratio
}

func tooLong(ratio *big.Rat) bool {
	return max(ratio.Num().BitLen(), ratio.Denom().BitLen()) > maxRatioBits
}

// between returns the simplest fraction that is a little easier than reached, and harder than held.
func (b *bracket) between() *big.Rat {
	easy := b.held
	if easy == nil && b.chores {
		easy = rational.Mul(b.reached, rational.Int(2))
	} else if easy == nil {
		easy = new(big.Rat)
	}
	gap := rational.Sub(easy, b.reached)
	toward := func(share *big.Rat) *big.Rat { return rational.Add(b.reached, rational.Mul(gap, share)) }
	return rational.Simplest(toward(big.NewRat(1, 1000)), toward(big.NewRat(1, 2)))
}

// maximize closes in on the best ratio. Each refutation gives an instance, whose
// own best ratio is the next to try; the search ends when such a ratio is proved.
func (p *proving) maximize(ctx context.Context) error {
	b := bracket{chores: p.Kind == fair.Chores}
	defer p.recordBracket(&b)
	for ratio := rational.Int(1); ratio != nil; ratio = b.next() {
		claim, err := formula.AtRatio(*p.Maximize, p.Kind, ratio)
		if err != nil {
			return err
		}
		sizes, err := p.sizes(ctx, append(slices.Clip(p.conjecture.Claims), claim))
		if err != nil {
			return err
		}
		theorems, found, err := p.settle(ctx, sizes, ratio)
		if err == nil && found == nil {
			theorems, p.theorems, b.held = p.theorems, theorems, ratio
		}
		release(theorems)
		if found != nil {
			err = p.reach(ctx, &b, found)
		}
		if err != nil || p.result.Verdict == report.Refuted {
			return err
		}
		if b.held != nil && b.reached != nil && b.held.Cmp(b.reached) == 0 {
			p.result.Verdict = report.Proved
			return nil
		}
	}
	return errNoBestRatio
}

// reach finds the best ratio of a counterexample. If it has none, the conjecture is refuted.
func (p *proving) reach(ctx context.Context, b *bracket, found *Counterexample) error {
	own := len(p.conjecture.Claims)
	var ratio *big.Rat
	if len(p.conjecture.Given) > 0 {
		ratio = formula.Reached(found.Claims[own])
		if evidence.Summarize(found.Claims[:own]) == evidence.Refuted || formula.FailsAtAnyRatio(found.Claims[own]) {
			p.refute(found)
			return nil
		}
		if ratio == nil {
			return errUncertified
		}
	} else {
		in := found.Document.Instance
		best, err := Maximize(ctx, in, p.conjecture.Claims, *p.Maximize, ExistsOptions{Workers: p.Workers})
		if err != nil {
			return err
		}
		if best.Verdict == evidence.Unanswered {
			return cmp.Or(ctx.Err(), errUncertified)
		}
		doc := &document.Document{Instance: in, Claims: best.Claims, Lottery: best.Lottery}
		found = &Counterexample{Failure: NoLottery, Document: doc, Minimal: found.Minimal, Existence: best}
		if best.Verdict == evidence.Impossible {
			p.refute(found)
			return nil
		}
		ratio = best.Ratio.Rat
	}
	if b.held == nil || b.reached == nil || ratio.Denom().Cmp(b.reached.Denom()) > 0 {
		b.misses++
	}
	b.reached = ratio
	p.exhibit(found)
	return nil
}

func (p *proving) recordBracket(b *bracket) {
	r := p.result
	switch {
	case r.Verdict == report.Refuted:
		p.release()
		p.theorems = nil
	case r.Verdict == report.Proved:
		r.Ratio.Rat = b.held
	case b.chores:
		r.Lower.Rat, r.Upper.Rat = b.reached, b.held
	default:
		r.Lower.Rat, r.Upper.Rat = b.held, b.reached
	}
}
