package evidence

import (
	"math/big"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// A debt is what an agent must get at least or, if strict, exceed.
type debt struct {
	value  *big.Rat // nil for nothing
	strict bool
	exAnte bool
}

// certain reports whether a debt is owed in every allocation.
func (q *question) certain(d debt) bool { return !d.exAnte || q.support <= 1 }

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
		if err := gravest([]error{claim.Validate(q.in), q.step(q.in.N() * q.in.M())}); err != nil {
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
