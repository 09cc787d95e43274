package counterexamples

import (
	"context"
	"fmt"
	"slices"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certified"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/counterexamples/internal/best"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/rational"
)

// BestOptions tunes [Best]. The zero value suits most callers.
type BestOptions struct {
	// Wishes are the claims to try, the dearest first. If there are none, they are [DefaultWishes].
	Wishes []fair.Claim
	// Workers is the number of processors to use; 0 means all. No result depends on it.
	Workers int
	// Effort is the work for each search, in steps that are the same on every machine.
	// About 10^9 are a second. 0 means an amount that grows with the instance.
	Effort int64
	// Progress, if not nil, is told of each stage as it begins.
	Progress func(stage string)
}

// A BestLottery is a certified lottery, with what became of each wish.
type BestLottery struct {
	Lottery fair.Lottery
	// Claims are the default rule's guarantees, less its bound on the support, and then the wishes kept.
	Claims []fair.Claim
	Wishes []Wish
}

// A Wish is a claim with the answer to whether it can be met together with the claims
// kept before it: [evidence.Exists] if it was kept, [evidence.Impossible], or [evidence.Unanswered].
type Wish struct {
	Claim  fair.Claim
	Answer evidence.Answer
	// Given is set if the wish is impossible. [Exists] proves that for these claims and the wish.
	Given []fair.Claim
}

// Best finds the strongest guarantees that an instance allows. It starts from those
// of [allocate.Default], and keeps each wish that it can meet together with all kept so
// far. Where the default wish for MMS fails, it keeps the best ratio of MMS that it finds.
// Among such lotteries it looks for the smallest common denominator, and then for the
// best worst outcome, relative to the proportional share.
//
// If ctx ends, it returns the best lottery that has been certified, and no error. An
// error means bad input, or that the default rule gave no certified lottery.
func Best(ctx context.Context, in *fair.Instance, opts BestOptions) (*BestLottery, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if opts.Effort < 0 {
		return nil, fmt.Errorf("the effort is %d; give a positive number of steps, or 0 for the usual", opts.Effort)
	}
	for _, wish := range opts.Wishes {
		if err := wish.Validate(in); err != nil {
			return nil, err
		}
	}
	w := &wishing{in: in, opts: opts}
	if w.opts.Effort == 0 {
		w.opts.Effort = usualEffort(in)
	}
	if err := w.start(ctx); err != nil {
		return nil, err
	}
	wishes := opts.Wishes
	if len(wishes) == 0 {
		wishes = DefaultWishes(in)
	}
	for _, wish := range wishes {
		answer, err := w.try(ctx, wish)
		if err == nil && answer != evidence.Exists && len(opts.Wishes) == 0 && wish.Notion() == fair.NotionMMS {
			err = w.settleForRatio(ctx, wish)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := w.simplify(ctx); err != nil {
		return nil, err
	}
	return &w.BestLottery, nil
}

// DefaultWishes returns the wish list of [Best] for a valid instance.
func DefaultWishes(in *fair.Instance) []fair.Claim {
	texts := []string{"MMS", "EF1", "ex-ante EF", "PO", "EFX"}
	if in.Has(fair.FeatureLimits) {
		// The default rule promises no fairness there, and equal chances come before all else.
		texts = []string{"ex-ante EF", "MMS", "EF1", "PO", "EFX"}
	}
	return slices.DeleteFunc(fair.MustParseClaims(texts...), func(c fair.Claim) bool { return c.Validate(in) != nil })
}

// usualEffort allows a tenth of a second at least, four tenths for 6 agents and 24 items, and from 20 and 50 on, four seconds.
func usualEffort(in *fair.Instance) int64 {
	const least, most, perSquare = 1e8, 4e9, 16_000
	cells := int64(min(in.N()*in.M(), 1000))
	return min(least+perSquare*cells*cells, most)
}

// stepsPerExistsStep converts an effort to that of [ExistsOptions].
const stepsPerExistsStep = 5

// A wishing is a run of [Best]. Its lottery is always certified for its claims.
type wishing struct {
	BestLottery
	in     *fair.Instance
	opts   BestOptions
	search *best.Search // nil under limits, or once time has run out
}

func (w *wishing) report(stage string) {
	if w.opts.Progress != nil {
		w.opts.Progress(stage)
	}
}

func (w *wishing) start(ctx context.Context) error {
	rule, options := allocate.Default(w.in), allocate.Options{Workers: w.opts.Workers}
	w.report("rule " + rule.Name())
	doc, err := certified.Allocate(ctx, rule, &document.Document{Instance: w.in}, options)
	if err != nil {
		return err
	}
	w.Lottery = doc.Lottery
	w.Claims = slices.DeleteFunc(doc.Claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionSupport })
	if w.in.Has(fair.FeatureLimits) {
		return nil
	}
	efficient, err := efficientLottery(ctx, w.in, options)
	if err == nil {
		w.search, err = best.NewSearch(ctx, w.in, efficient)
	}
	if ctx.Err() != nil {
		w.search = nil
		return nil
	}
	if err == nil {
		w.search.Add(w.Lottery)
	}
	return err
}

// efficientLottery returns one that is ex-ante fPO, or nil if no rule gives one.
func efficientLottery(ctx context.Context, in *fair.Instance, options allocate.Options) (fair.Lottery, error) {
	name := "efficient-chores"
	if in.Kind() == fair.Goods {
		name = "nash"
	}
	rule, err := allocate.Lookup(name)
	if err != nil || rule.Fits(in) != nil {
		return nil, err
	}
	result, err := rule.Run(ctx, in, options)
	return result.Lottery, err
}

// adopt takes a lottery, which may be nil, if it is certified for the claims.
func (w *wishing) adopt(ctx context.Context, lottery fair.Lottery, claims []fair.Claim) (bool, error) {
	if lottery == nil {
		return false, nil
	}
	holds, err := w.holds(ctx, lottery, claims)
	if holds {
		w.Lottery, w.Claims = lottery, claims
	}
	if w.search != nil {
		w.search.Add(lottery)
	}
	return holds, err
}

// adoptOrRound is adopt for a lottery of [Exists], which knows nothing of faithfulness.
// If that is claimed, the faithful rounding of the same marginals gets a turn too.
func (w *wishing) adoptOrRound(ctx context.Context, lottery fair.Lottery, claims []fair.Claim) (bool, error) {
	kept, err := w.adopt(ctx, lottery, claims)
	wantsFaithful := slices.ContainsFunc(claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionFaithful })
	if kept || err != nil || lottery == nil || !wantsFaithful || w.in.Bounds().HasItemConflicts() {
		return kept, err
	}
	rounded, err := allocate.Round(ctx, w.in, lottery.Marginals(w.in))
	if ctx.Err() != nil {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return w.adopt(ctx, rounded, claims)
}

func (w *wishing) holds(ctx context.Context, lottery fair.Lottery, claims []fair.Claim) (bool, error) {
	report, err := certify.Check(ctx, w.in, lottery, claims, certify.Options{Workers: w.opts.Workers})
	return err == nil && report.Verdict == certify.Certified, err
}

// try answers a wish, and keeps it if it can be met.
func (w *wishing) try(ctx context.Context, claim fair.Claim) (evidence.Answer, error) {
	w.report("wish " + claim.String())
	wish := Wish{Claim: claim}
	var err error
	if wish.Answer, err = w.answer(ctx, claim); wish.Answer == evidence.Impossible {
		wish.Given = decidable(w.in, w.Claims)
	}
	w.Wishes = append(w.Wishes, wish)
	return wish.Answer, err
}

// answer gives the heuristic and the exact search a short turn each, and then a full one.
func (w *wishing) answer(ctx context.Context, claim fair.Claim) (evidence.Answer, error) {
	if slices.ContainsFunc(w.Claims, func(c fair.Claim) bool { return c.String() == claim.String() }) {
		return evidence.Exists, nil
	}
	if ctx.Err() != nil {
		return evidence.Unanswered, nil
	}
	claims := append(slices.Clip(w.Claims), claim)
	if holds, err := w.holds(ctx, w.Lottery, []fair.Claim{claim}); err != nil {
		return evidence.Unanswered, err
	} else if holds {
		w.Claims = claims
		return evidence.Exists, nil
	}
	const shortTurn = 8
	for _, steps := range []int64{1 + w.opts.Effort/shortTurn, w.opts.Effort} {
		if kept, err := w.propose(ctx, claims, steps); err != nil {
			return evidence.Unanswered, err
		} else if kept {
			return evidence.Exists, nil
		}
		e, err := Exists(ctx, w.in, decidable(w.in, claims), w.existsOptions(steps))
		if err != nil {
			return evidence.Unanswered, err
		}
		if e.Verdict == evidence.Impossible {
			return evidence.Impossible, nil
		}
		if kept, err := w.adoptOrRound(ctx, e.Lottery, claims); kept {
			return evidence.Exists, nil
		} else if err != nil || ctx.Err() != nil {
			return evidence.Unanswered, err
		}
	}
	return evidence.Unanswered, nil
}

// propose adopts what the heuristic finds.
func (w *wishing) propose(ctx context.Context, claims []fair.Claim, steps int64) (bool, error) {
	if w.search == nil {
		return false, nil
	}
	lottery, err := w.search.Find(ctx, claims, steps)
	if err != nil {
		return false, err
	}
	return w.adopt(ctx, lottery, claims)
}

func (w *wishing) existsOptions(steps int64) ExistsOptions {
	return ExistsOptions{Workers: w.opts.Workers, Effort: 1 + steps/stepsPerExistsStep}
}

// decidable leaves out the claims that [Exists] may refuse. What is impossible without them is impossible with them.
func decidable(in *fair.Instance, claims []fair.Claim) []fair.Claim {
	return slices.DeleteFunc(slices.Clone(claims), func(c fair.Claim) bool {
		if c.Notion() != fair.NotionSupport {
			return c.Notion() == fair.NotionFaithful || c.Notion() == fair.NotionFNSW
		}
		bound, err := c.Ratio(in.N(), in.M())
		sign, decided := bound.Cmp(rational.Int(2))
		return err != nil || !decided || sign >= 0
	})
}

// settleForRatio keeps the best ratio of a share that cannot be had in full. If that
// is not found, it takes the first of some round ratios that the heuristic reaches.
func (w *wishing) settleForRatio(ctx context.Context, share fair.Claim) error {
	ratios := map[fair.Kind][]string{fair.Goods: {"19/20", "9/10", "3/4"}, fair.Chores: {"21/20", "11/10", "5/4"}}[w.in.Kind()]
	if ratios == nil || ctx.Err() != nil {
		return nil // with mixed values, no ratio is best for all
	}
	w.report("the best ratio of " + share.String())
	given := decidable(w.in, w.Claims)
	e, err := Maximize(ctx, w.in, given, share, w.existsOptions(w.opts.Effort))
	if err != nil {
		return err
	}
	kept := false
	if len(e.Claims) > len(given) {
		kept, err = w.adoptOrRound(ctx, e.Lottery, append(slices.Clip(w.Claims), e.Claims[len(given)]))
	}
	for k := 0; k < len(ratios) && !kept && err == nil; k++ {
		claims := append(slices.Clip(w.Claims), fair.MustParseClaims(ratios[k]+"-"+share.String())...)
		if kept, err = w.adopt(ctx, w.Lottery, claims); !kept && err == nil {
			kept, err = w.propose(ctx, claims, 1+w.opts.Effort/int64(len(ratios)))
		}
	}
	if kept {
		w.Wishes = append(w.Wishes, Wish{Claim: w.Claims[len(w.Claims)-1], Answer: evidence.Exists})
	}
	return err
}

// simplify looks for simpler odds and a better worst outcome.
func (w *wishing) simplify(ctx context.Context) error {
	w.report("simpler odds")
	// Under limits the claims alone may not say that the odds are fair, and then they stay.
	fairOdds := func(c fair.Claim) bool { return c.ExAnte() && c.Notion() != fair.NotionFPO }
	if slices.ContainsFunc(w.Claims, fairOdds) {
		if err := w.simplifyExactly(ctx, fair.MustParseClaims("support <= 1")); err != nil {
			return err
		}
		if err := w.simplifyExactly(ctx, nil); err != nil {
			return err
		}
	}
	if w.search == nil || ctx.Err() != nil {
		return nil
	}
	lottery, err := w.search.Simplify(ctx, w.Claims, w.Lottery, w.opts.Effort)
	if err == nil {
		_, err = w.adopt(ctx, lottery, w.Claims)
	}
	return err
}

// simplifyExactly adopts what [Exists] finds for the claims and some more, if its denominator is smaller.
func (w *wishing) simplifyExactly(ctx context.Context, more []fair.Claim) error {
	if len(w.Lottery) == 1 || ctx.Err() != nil {
		return nil
	}
	e, err := Exists(ctx, w.in, append(decidable(w.in, w.Claims), more...), w.existsOptions(w.opts.Effort/4))
	if err == nil && e.Lottery != nil && best.Denominator(e.Lottery).Cmp(best.Denominator(w.Lottery)) < 0 {
		_, err = w.adoptOrRound(ctx, e.Lottery, w.Claims)
	}
	return err
}
