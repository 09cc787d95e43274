package reason

import (
	"math/big"
	"slices"
)

// A Manner says how a row is rounded before it is added up.
//
// In a case, a row reads Σ size·x ≥ degree, with a term for each open holding whose score is not 0.
// Its size is the absolute score, and x is 1 if a positive score is taken, or a negative one is not.
type Manner int

// The manners.
const (
	Plain   Manner = iota
	Capped         // no size counts for more than the degree
	Counted        // each size is 1, and the degree is the fewest terms that reach it
)

// A weightedSum is the inequality Σ gain·held ≥ lack, over the open holdings of a case.
type weightedSum struct {
	gains [][]big.Int // by item, then agent
	lack  big.Int

	// Room for one row.
	open            []openScore
	degree, product big.Int
}

type openScore struct {
	agent, item int
	negative    bool
	size        *big.Int
}

var one = big.NewInt(1)

func (p *Problem) checkWeights(c Case, terms []Term) error {
	lack, most, err := p.Weigh(c, terms)
	if err == nil && most.Cmp(lack) >= 0 {
		return reject("the weights leave room for an allocation in the case %v", c.Allocation())
	}
	return err
}

// Weigh adds up some terms. It returns what the open items must bring, and the most that they can.
func (p *Problem) Weigh(c Case, terms []Term) (lack, most *big.Int, err error) {
	s := &p.sum
	for len(s.gains) < p.In.M() {
		s.gains = append(s.gains, make([]big.Int, p.In.N()))
	}
	for agent := range c.Has {
		for item := range Members(c.Open(agent)) {
			s.gains[item][agent].SetInt64(0)
		}
	}
	s.lack.SetInt64(0)
	for _, term := range terms {
		row := p.Row(c, term.Row)
		if row.Least == nil {
			return nil, nil, reject("a weight is on row %d, which there is not", term.Row)
		}
		p.read(c, row)
		s.round(term.Manner)
		s.add(term.Weight)
		if err := p.Step((1 + len(s.open)) * (1 + len(term.Weight.Bits()))); err != nil {
			return nil, nil, err
		}
	}
	return new(big.Int).Set(&s.lack), p.greatestGain(c), p.stopped
}

// read sets the open scores and the degree of a row.
func (p *Problem) read(c Case, row Row) {
	s := &p.sum
	s.open = s.open[:0]
	p.Lack(&s.degree, c, row)
	for agent, scores := range row.Scores {
		if scores == nil {
			continue
		}
		for item := range Members(c.Open(agent)) {
			score := scores[item]
			if score.Sign() < 0 {
				s.degree.Sub(&s.degree, score)
			}
			if score.Sign() != 0 {
				s.open = append(s.open, openScore{agent, item, score.Sign() < 0, score})
			}
		}
	}
}

// round applies a manner. Only the absolute value of a size has meaning.
func (s *weightedSum) round(manner Manner) {
	switch {
	case manner == Plain:
	case s.degree.Sign() <= 0: // the row says nothing
		s.open = s.open[:0]
		s.degree.SetInt64(0)
	case manner == Capped:
		for k, o := range s.open {
			if o.size.CmpAbs(&s.degree) > 0 {
				s.open[k].size = &s.degree
			}
		}
	default:
		slices.SortFunc(s.open, func(a, b openScore) int { return b.size.CmpAbs(a.size) })
		fewest := int64(0)
		for k, o := range s.open {
			if s.degree.Sign() > 0 {
				s.degree.Sub(&s.degree, s.product.Abs(o.size))
				fewest++
			}
			s.open[k].size = one
		}
		s.degree.SetInt64(fewest)
	}
}

// add adds a multiple of the row. For a negative score, size·x = size − size·held.
func (s *weightedSum) add(weight *big.Int) {
	s.lack.Add(&s.lack, s.product.Mul(weight, &s.degree))
	for _, o := range s.open {
		gain := &s.gains[o.item][o.agent]
		s.product.Mul(weight, o.size).Abs(&s.product)
		if o.negative {
			s.lack.Sub(&s.lack, &s.product)
			gain.Sub(gain, &s.product)
		} else {
			gain.Add(gain, &s.product)
		}
	}
}

// greatestGain gives each free seat of each item to the open agent with the next greatest gain,
// as long as the seat must be filled or the gain is positive.
func (p *Problem) greatestGain(c Case) *big.Int {
	total := new(big.Int)
	for item, gains := range p.sum.gains {
		seated := uint64(0)
		for seat := holders(c.Has, item); seat < p.most[item]; seat++ {
			best := -1
			for agent := range gains {
				isFree := c.Open(agent)>>item&1 == 1 && seated>>agent&1 == 0
				if isFree && (best < 0 || gains[agent].Cmp(&gains[best]) > 0) {
					best = agent
				}
			}
			if best < 0 || seat >= p.fewest[item] && gains[best].Sign() <= 0 {
				break
			}
			total.Add(total, &gains[best])
			seated |= 1 << best
		}
	}
	return total
}
