package evidence

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// An Answer says whether a lottery exists. The zero Answer is Unanswered.
type Answer int

// The answers, written "undecided", "exists" and "impossible".
const (
	Unanswered Answer = iota
	Exists
	Impossible
)

var answerWords = []string{"undecided", "exists", "impossible"}

func (a Answer) String() string { return word(answerWords, a) }

// MarshalText returns "undecided", "exists" or "impossible".
func (a Answer) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (a *Answer) UnmarshalText(text []byte) error { return readWord(answerWords, text, a) }

// An Existence says whether a lottery over complete allocations meets some claims.
type Existence struct {
	Verdict Answer `json:"verdict"`
	// Ratio is the best at which such a lottery also meets the share Maximize.
	Ratio    rational.Number   `json:"ratio,omitzero"`
	Maximize *fair.Claim       `json:"maximize,omitempty"`
	Basis    Basis             `json:"basis,omitempty"`
	Evidence ExistenceEvidence `json:"evidence"`
}

// ExistenceEvidence supports an [Existence].
type ExistenceEvidence struct {
	// Claims has a finding on each claim, for a lottery that exists.
	Claims []Finding `json:"claims,omitempty"`
	// Refutation shows that none exists, or none with a better ratio.
	Refutation *Refutation `json:"refutation,omitempty"`
	// MMS and APS bound each agent's share from below, and give a maximised one exactly.
	MMS []Share `json:"mms,omitempty"`
	APS []Share `json:"aps,omitempty"`
	// Bits is a precision for irrational ratios at which the refutation holds.
	Bits uint `json:"bits,omitempty"`
}

// A Refutation is a Trade with its Branches, or else a leaf with Weightings.
//
// An allocation is admissible if it meets the ex-post claims, and reaches a
// weighting if its weighted slacks sum to at least 0. A lottery that meets the
// claims holds, for each weighting, an admissible allocation that reaches it. A
// leaf says that no permitted number of allocations does. Usually it has one
// weighting, which no admissible allocation reaches.
//
// A trade would improve any lottery that gave each of its movers her item with
// positive probability, so under ex-ante fPO one of them never has it. Each
// branch refutes the case where its move is the first of which that is true.
// A move has no branch if earlier cases already say that its mover has the item.
type Refutation struct {
	Weightings [][]Weight    `json:"weightings,omitempty"`
	Trade      []Move        `json:"trade,omitempty"`
	Branches   []*Refutation `json:"branches,omitempty"`
}

// A Weight multiplies one agent's slack in one claim: her value less the ratio
// times her share or, for EF, times her value for the Other's bundle.
type Weight struct {
	Claim  int             `json:"claim"` // a position, or −1 for the maximised share
	Agent  int             `json:"agent"`
	Other  *int            `json:"other,omitempty"`
	Weight rational.Number `json:"weight"`
}

// A Move hands an amount of an item from one agent to another.
type Move struct {
	Item   int             `json:"item"`
	From   int             `json:"from"`
	To     int             `json:"to"`
	Amount rational.Number `json:"amount"`
}

// Conclude sets the basis. Like [Subject.Conclude] it is for solvers: it takes on
// trust the findings, and whatever a search would have to confirm.
func (e *Existence) Conclude(ctx context.Context, in *fair.Instance, claims []fair.Claim, lottery fair.Lottery) error {
	q, err := e.derive(ctx, in, claims, lottery)
	if err == nil {
		e.Basis = q.Basis
	}
	return err
}

// Verify returns nil if e is right about the claims for the instance. The lottery is
// the one that exists, or nil. Errors are as for [Subject.Verify].
func (e *Existence) Verify(ctx context.Context, in *fair.Instance, claims []fair.Claim, lottery fair.Lottery) error {
	q, err := e.derive(ctx, in, claims, lottery)
	if err != nil {
		return err
	}
	if q.Basis != e.Basis {
		return reject("the report gives the basis %.20q, but it is %q", e.Basis, q.Basis)
	}
	var errs []error
	for _, obligation := range q.obligations {
		errs = append(errs, obligation())
	}
	return gravest(errs)
}

// A question is a derivation about all lotteries.
type question struct {
	derivation
	claims  []fair.Claim
	ratios  map[int]rational.Interval // by claim
	owed    map[int][]debt            // by share claim, then agent
	support int                       // the most allocations
}

// A debt is what an agent must get at least or, if strict, exceed.
type debt struct {
	value  *big.Rat // nil for nothing
	strict bool
	exAnte bool
}

func (e *Existence) derive(ctx context.Context, in *fair.Instance, claims []fair.Claim, lottery fair.Lottery) (*question, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	exists := e.Verdict == Exists
	q := &question{claims: claims}
	q.derivation = derivation{Subject: &Subject{in: in}, Finding: Finding{Basis: Arithmetic}, pace: pace{ctx: ctx}}
	switch {
	case e.Verdict == Unanswered && e.Ratio.Rat == nil && lottery == nil:
		return nil, fmt.Errorf("%w: the report gives no verdict to confirm", ErrUndecided)
	case exists != (lottery != nil), !exists && (e.Verdict != Impossible || len(e.Evidence.Claims) > 0):
		return nil, reject("a lottery and its findings go with the verdict \"exists\", and with no other")
	case (e.Ratio.Rat != nil) != (exists && e.Maximize != nil):
		return nil, reject("a ratio goes with a maximised share and a lottery, and with nothing else")
	case (e.Evidence.Refutation == nil) != (exists && e.Maximize == nil):
		return nil, reject("a refutation goes with the verdict \"impossible\" or a best ratio, and with nothing else")
	case e.Evidence.Refutation == nil && len(e.Evidence.MMS)+len(e.Evidence.APS) > 0:
		return nil, reject("there are bounds on shares, but no refutation that needs them")
	}
	if exists {
		if err := q.checkLottery(lottery, e.Evidence.Claims); err != nil || e.Maximize == nil {
			return q, err
		}
	}
	q.restOn(Certificate)
	if err := q.checkShares(e.Evidence); err != nil {
		return nil, err
	}
	if err := q.readClaims(e); err != nil {
		return nil, err
	}
	return q, q.refute(e.Evidence.Refutation, nil, nil)
}

// checkLottery confirms a lottery over complete allocations, and makes it the subject.
func (q *question) checkLottery(lottery fair.Lottery, findings []Finding) (err error) {
	if q.Subject, err = NewSubject(q.in, lottery); err != nil {
		return err
	}
	if q.complete(); q.Verdict != Holds {
		return reject("an allocation of the lottery leaves out an item")
	}
	if !slices.EqualFunc(q.claims, findings, func(c fair.Claim, f Finding) bool { return c.String() == f.Claim.String() && f.Verdict == Holds }) {
		return reject("the findings do not say that each of the document's claims holds")
	}
	for _, f := range findings {
		if f.Basis != Arithmetic {
			q.restOn(f.Basis)
		}
		q.obligations = append(q.obligations, func() error {
			if err := q.Verify(q.ctx, f); err != nil {
				return fmt.Errorf("claim %.60q: %w", f.Claim, err)
			}
			return nil
		})
	}
	return nil
}

// bounds returns the evidence on a share, which is nil for PS and TPS.
func (e ExistenceEvidence) bounds(share fair.Claim) []Share {
	return map[fair.Notion][]Share{fair.NotionMMS: e.MMS, fair.NotionAPS: e.APS}[share.Notion()]
}

// checkShares confirms every bound that the evidence gives.
func (q *question) checkShares(e ExistenceEvidence) error {
	for _, q.Claim = range fair.MustParseClaims("MMS", "APS") {
		bounds := e.bounds(q.Claim)
		if len(bounds) > 0 && (len(bounds) != q.in.N() || q.Claim.Validate(q.in) != nil) {
			return reject("the bounds on the %s do not fit the instance", q.Claim)
		}
		for i, share := range bounds {
			if err := gravest([]error{q.checkLower(i, share), q.checkUpper(i, share)}); err != nil {
				return err
			}
		}
	}
	return nil
}

// readClaims works out what any lottery that e rules out would have to give. Where
// a ratio or a share is only bounded, it takes the bound that asks least.
func (q *question) readClaims(e *Existence) error {
	const mostBits = 4096
	q.ratios, q.owed, q.support = map[int]rational.Interval{}, map[int][]debt{}, 1<<30
	if e.Evidence.Bits > mostBits {
		return reject("the precision is above %d bits", mostBits)
	}
	for c, claim := range q.claims {
		if err := claim.Validate(q.in); err != nil {
			return err
		}
		exact, _ := claim.Ratio(q.in.N(), q.in.M())
		ratio := exact.Enclose(max(e.Evidence.Bits, 16))
		q.ratios[c] = rational.Interval{Lo: rational.Max(ratio.Lo, new(big.Rat)), Hi: ratio.Hi}
		if claim.Notion() == fair.NotionSupport && ratio.Hi.Cmp(rational.Int(q.support)) < 0 {
			q.support = int(rational.Floor(ratio.Hi).Int64())
		}
		if !claim.Notion().IsShare() {
			continue
		}
		shares, err := q.shares(claim, e.Evidence.bounds(claim), false)
		if err != nil {
			return err
		}
		for _, share := range shares {
			value := rational.Min(rational.Mul(q.ratios[c].Lo, share), rational.Mul(ratio.Hi, share))
			q.owed[c] = append(q.owed[c], debt{value, false, claim.ExAnte()})
		}
	}
	if e.Maximize == nil {
		return nil
	}
	return q.readGoal(*e.Maximize, e.Ratio.Rat, e.Evidence.bounds(*e.Maximize))
}

// readGoal confirms that the lottery reaches the ratio, if there is one. A better
// ratio would give more to each agent whose share is not 0.
func (q *question) readGoal(goal fair.Claim, ratio *big.Rat, bounds []Share) error {
	if err := goal.Validate(q.in); err != nil {
		return err
	}
	one, _ := goal.Ratio(q.in.N(), q.in.M())
	if sign, decided := one.Cmp(rational.Int(1)); !goal.Notion().IsShare() || sign != 0 || !decided {
		return reject("what is maximised is not a share without a ratio")
	}
	shares, err := q.shares(goal, bounds, true)
	if err != nil {
		return err
	}
	if sign := rational.Min(shares[0], shares...).Sign() + rational.Max(shares[0], shares...).Sign(); sign == 0 {
		return reject("no ratio is best, as the shares are all 0 or of both signs")
	}
	q.owed[-1] = make([]debt, len(shares))
	for i, share := range shares {
		owed := &q.owed[-1][i]
		if *owed = (debt{strict: share.Sign() != 0, exAnte: goal.ExAnte()}); ratio == nil {
			if !owed.strict {
				owed.value = share
			}
			continue
		}
		gets := q.Standings()[i].Worst
		if goal.ExAnte() {
			gets = q.Standings()[i].Expected
		}
		if owed.value = rational.Mul(ratio, share); gets.Cmp(owed.value) < 0 {
			return reject("the lottery does not reach the ratio for %q", q.in.Agents[i])
		}
	}
	return nil
}

// shares returns each agent's share, or a proven lower bound on it if it need not be exact.
func (q *question) shares(claim fair.Claim, bounds []Share, exactly bool) (shares []*big.Rat, err error) {
	for i, row := range q.in.Values {
		switch {
		case claim.Notion() == fair.NotionPS:
			shares = append(shares, fair.PS(row, q.in.N()))
		case claim.Notion() == fair.NotionTPS:
			shares = append(shares, fair.TPS(row, q.in.N()))
		case len(bounds) == 0 || bounds[i].Lower.Rat == nil || exactly && !bounds[i].exact():
			return nil, reject("the evidence does not give agent %d's %s", i, claim.Notion())
		default:
			shares = append(shares, bounds[i].Lower.Rat)
		}
	}
	return shares, nil
}

// A holding is an agent and an item.
type holding struct{ agent, item int }

// refute confirms that no lottery that meets the claims gives probability 0 to
// each barred holding and more to each present one.
func (q *question) refute(r *Refutation, barred, present []holding) error {
	if r == nil || len(r.Trade) == 0 && len(r.Branches) > 0 || len(r.Trade) > 0 && len(r.Weightings) > 0 {
		return reject("a part of the refutation is neither a trade nor a leaf")
	}
	if len(r.Trade) == 0 {
		return q.checkLeaf(r.Weightings, barred)
	}
	if err := q.checkTrade(r.Trade); err != nil {
		return err
	}
	branches := r.Branches
	for _, move := range r.Trade {
		if h := (holding{move.From, move.Item}); !slices.Contains(present, h) {
			if len(branches) == 0 {
				return reject("a trade has too few branches")
			}
			if err := q.refute(branches[0], append(slices.Clip(barred), h), present); err != nil {
				return err
			}
			branches, present = branches[1:], append(slices.Clip(present), h)
		}
	}
	if len(branches) > 0 {
		return reject("a trade has too many branches")
	}
	return nil
}

func (q *question) checkTrade(trade []Move) error {
	if !slices.ContainsFunc(q.claims, func(c fair.Claim) bool { return c.Notion() == fair.NotionFPO && c.ExAnte() }) {
		return reject("a trade refutes nothing without the claim ex-ante fPO")
	}
	gains := slices.Repeat([]*big.Rat{new(big.Rat)}, q.in.N())
	for _, m := range trade {
		if min(m.Item, m.From, m.To) < 0 || m.Item >= q.in.M() || max(m.From, m.To) >= q.in.N() || m.Amount.Rat == nil || m.Amount.Sign() <= 0 {
			return reject("a move of a trade is malformed")
		}
		gains[m.From] = rational.Sub(gains[m.From], rational.Mul(m.Amount.Rat, q.in.Values[m.From][m.Item]))
		gains[m.To] = rational.Add(gains[m.To], rational.Mul(m.Amount.Rat, q.in.Values[m.To][m.Item]))
	}
	if rational.Min(gains[0], gains...).Sign() < 0 || rational.Sum(gains).Sign() == 0 {
		return reject("a trade harms an agent, or helps none")
	}
	return nil
}
