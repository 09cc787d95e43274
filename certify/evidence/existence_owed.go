package evidence

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/kernel/notion/numbers"
	"github.com/certify-fair/certify/rational"
)

// goalClaim stands for the maximised notion where a claim's position is expected.
const goalClaim = -1

// A debt is what an agent must get at least or, if strict, exceed.
type debt struct {
	value  *big.Rat // nil for nothing
	strict bool
	exAnte bool
}

// inUnits returns the least whole number of units that meets a debt.
func (d debt) inUnits(unit *big.Rat) *big.Int {
	units := rational.Quo(d.value, unit)
	if !d.strict {
		return rational.Ceil(units)
	}
	floor := rational.Floor(units)
	return floor.Add(floor, big.NewInt(1))
}

// certain reports whether what is claimed with this timing holds in every allocation.
func (q *question) certain(exAnte bool) bool { return !exAnte || q.support <= 1 }

// A requirement is a claim that is no share, which every admissible allocation meets.
type requirement struct {
	*numbers.Reading
	claim    fair.Claim
	position int
	least    *big.Rat // a lower bound on the ratio
	// better, if it is +1 or −1, asks for a greater or a lesser ratio: Gets > ratio·Against wherever Against is not 0.
	better int
}

// readClaims works out what any lottery that e rules out would have to give. Where
// a ratio or a share is only bounded, it takes the bound that asks least.
func (q *question) readClaims(e *Existence) error {
	const fewestBits, mostBits, anySupport = 16, 4096, 1 << 30
	if e.Evidence.Bits > mostBits {
		return reject("the precision is above %d bits", mostBits)
	}
	q.ratios, q.owed, q.support, q.invariant = map[int]rational.Interval{}, map[int][]debt{}, anySupport, ^notion.Invariance(0)
	for c, claim := range q.claims {
		if err := gravest([]error{claim.Validate(q.in), q.step(q.in.N() * q.in.M())}); err != nil {
			return err
		}
		exact, _ := claim.Ratio(q.in.N(), q.in.M())
		ratio := exact.Enclose(max(e.Evidence.Bits, fewestBits))
		q.ratios[c] = rational.Interval{Lo: rational.Max(ratio.Lo, new(big.Rat)), Hi: ratio.Hi}
		if claim.Notion() == fair.NotionSupport && ratio.Hi.Cmp(rational.Int(q.support)) < 0 {
			q.support = int(rational.Floor(ratio.Hi).Int64())
		}
	}
	if err := q.checkShares(e); err != nil {
		return err
	}
	for c, claim := range q.claims {
		if err := q.readClaim(e.Evidence, c, claim); err != nil {
			return err
		}
	}
	if e.Maximize == nil {
		return nil
	}
	return q.readGoal(e.Evidence, *e.Maximize, e.Ratio.Rat)
}

func (q *question) readClaim(e ExistenceEvidence, c int, claim fair.Claim) error {
	d := notion.Of(claim)
	q.invariant &= d.Invariant
	switch {
	case d.IsShare:
		shares, err := q.shares(e, c, claim, false)
		for _, share := range shares {
			value := rational.Min(rational.Mul(q.ratios[c].Lo, share), rational.Mul(q.ratios[c].Hi, share))
			q.owed[c] = append(q.owed[c], debt{value: value, exAnte: claim.ExAnte()})
		}
		return err
	case d == notion.FPO: // what improves one allocation of a lottery improves the lottery
		return q.require(claim, c, q.ratios[c].Lo)
	case d.Scope == notion.WholeLottery, !q.certain(claim.ExAnte() || d.Scope == notion.Chances):
		return nil
	}
	return q.require(claim, c, q.ratios[c].Lo)
}

func (q *question) require(claim fair.Claim, position int, least *big.Rat) error {
	reading, err := numbers.New(q.in, claim, q.step)
	if err != nil {
		return err
	}
	r := requirement{Reading: reading, claim: claim, position: position, least: least}
	if position == goalClaim {
		if r.Ratio, r.better = rational.NewReal(least), +1; q.kind == fair.Chores {
			r.better = -1
		}
	}
	q.required = append(q.required, r)
	return nil
}

// readGoal confirms that the lottery reaches the ratio, if there is one, and demands a better one.
func (q *question) readGoal(e ExistenceEvidence, goal fair.Claim, ratio *big.Rat) error {
	d := notion.Of(goal)
	q.invariant &= d.Invariant
	if d.Bound != "" || !d.TakesRatio(notion.Kind(q.in.Kind())) || !q.hasRatio(goal, rational.Int(1)) {
		return reject("what is maximised takes no ratio, or has one already")
	}
	if d.IsShare {
		return q.readShareGoal(e, goal, ratio)
	}
	if goal.ExAnte() || q.in.Kind() == fair.Mixed {
		return reject("no ratio of %s is known to be best, ex ante or among values of both signs", d.Name)
	}
	if ratio == nil {
		return nil
	}
	// The lottery meets every claim, so one of them must be the goal at the ratio.
	if !slices.ContainsFunc(q.claims, func(c fair.Claim) bool { return q.sameNotion(c, goal) && q.hasRatio(c, ratio) }) {
		return reject("no claim says that the lottery reaches the ratio")
	}
	if q.in.Kind() == fair.Chores && ratio.Sign() == 0 {
		q.support = 0 // no claim has a lesser ratio, so no lottery is left to rule out
	}
	return q.require(goal, goalClaim, ratio)
}

// hasRatio reports whether a valid claim has exactly this ratio.
func (q *question) hasRatio(claim fair.Claim, ratio *big.Rat) bool {
	own, _ := claim.Ratio(q.in.N(), q.in.M())
	sign, decided := own.Cmp(ratio)
	return decided && sign == 0
}

// sameNotion reports whether two claims differ at most in their ratios.
func (q *question) sameNotion(a, b fair.Claim) bool {
	first, errFirst := a.Parameters(q.in.N(), q.in.M())
	second, errSecond := b.Parameters(q.in.N(), q.in.M())
	return a.Notion() == b.Notion() && a.ExAnte() == b.ExAnte() &&
		errFirst == nil && errSecond == nil && slices.CompareFunc(first, second, rational.Cmp) == 0
}

// readShareGoal is readGoal for a share. A better ratio would give more to each agent whose share is not 0.
func (q *question) readShareGoal(e ExistenceEvidence, goal fair.Claim, ratio *big.Rat) error {
	shares, err := q.shares(e, goalClaim, goal, true)
	if err != nil || shares == nil && ratio == nil && q.limited { // limits that cannot be met leave no share
		return err
	}
	if shares == nil {
		return reject("the evidence does not give the maximised shares")
	}
	least, greatest := rational.Min(shares[0], shares...), rational.Max(shares[0], shares...)
	if ratio != nil && least.Sign()+greatest.Sign() == 0 {
		return reject("no ratio is best, as the shares are all 0 or of both signs")
	}
	q.owed[goalClaim] = make([]debt, len(shares))
	for i, share := range shares {
		owed := debt{strict: share.Sign() != 0, exAnte: goal.ExAnte()}
		if ratio != nil {
			owed.value = rational.Mul(ratio, share)
			gets := q.Standings()[i].Worst
			if goal.ExAnte() {
				gets = q.Standings()[i].Expected
			}
			if gets.Cmp(owed.value) < 0 {
				return reject("the lottery does not reach the ratio for %q", q.in.Agents[i])
			}
		} else if share.Sign() == 0 {
			owed.value = share
		}
		q.owed[goalClaim][i] = owed
	}
	return nil
}

// floors returns the least number of units that each agent gets in an admissible allocation, or nil for any.
func (q *question) floors(units []*big.Rat) []*big.Int {
	floors := make([]*big.Int, len(units))
	for _, debts := range q.owed {
		for i, owed := range debts {
			if owed.value == nil || !q.certain(owed.exAnte) {
				continue
			}
			if least := owed.inUnits(units[i]); floors[i] == nil || least.Cmp(floors[i]) > 0 {
				floors[i] = least
			}
		}
	}
	return floors
}
