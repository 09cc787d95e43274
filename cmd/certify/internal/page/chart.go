package page

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

// A chart sets one agent's values against her shares, on her own scale. A mark
// is nil where it does not apply.
type chart struct {
	Zero, Worst, Expected, Best, PS, Floor *mark
	Certain                                bool
}

// A mark is a number with its place on a chart, as a percentage of the width.
type mark struct{ At, Text string }

func newChart(s evidence.Standing, floor *big.Rat, certain bool) *chart {
	if certain {
		s.Worst.Rat, s.Best.Rat = nil, nil
	}
	m := marks([]*big.Rat{new(big.Rat), s.Worst.Rat, s.Expected.Rat, s.Best.Rat, s.PS.Rat, floor})
	return &chart{Zero: m[0], Worst: m[1], Expected: m[2], Best: m[3], PS: m[4], Floor: m[5], Certain: certain}
}

// floors returns, for each agent, the most that an ex-post claim promises her as
// a part of a share whose value is known, or nil. An irrational one is rounded down.
func (s *subject) floors() []*big.Rat {
	const bits = 128
	floors := make([]*big.Rat, s.in.N())
	for _, f := range s.report.Claims {
		ratio, err := f.Claim.Ratio(s.in.N(), s.in.M())
		if err != nil || f.Claim.ExAnte() {
			continue
		}
		for i, standing := range s.report.Agents {
			share := knownShare(f, i, standing)
			if share == nil {
				continue
			}
			promised := ratio.Mul(rational.NewReal(share)).Enclose(bits).Lo
			if floors[i] == nil || promised.Cmp(floors[i]) > 0 {
				floors[i] = promised
			}
		}
	}
	return floors
}

// knownShare returns agent i's share in a finding, a lower bound on it, or nil.
func knownShare(f evidence.Finding, i int, standing evidence.Standing) *big.Rat {
	switch n := f.Claim.Notion(); {
	case n == fair.NotionPS:
		return standing.PS.Rat
	case n == fair.NotionTPS:
		return standing.TPS.Rat
	case notion.Of(f.Claim).IsShare && i < len(f.Evidence.Shares):
		return f.Evidence.Shares[i].Lower.Rat
	}
	return nil
}

// marks spreads the values, of which the first is not nil, over the chart's width.
func marks(values []*big.Rat) []*mark {
	const margin = 3 // percent, so that marks at the ends are whole
	known := slices.DeleteFunc(slices.Clone(values), func(x *big.Rat) bool { return x == nil })
	least := rational.Min(known[0], known...)
	span := rational.Sub(rational.Max(known[0], known...), least)
	list := make([]*mark, len(values))
	for k, x := range values {
		if x == nil {
			continue
		}
		part := 0.0
		if span.Sign() > 0 {
			part, _ = rational.Quo(rational.Sub(x, least), span).Float64()
		}
		list[k] = &mark{fmt.Sprintf("%.1f%%", margin+float64((100-2*margin)*part)), explain.Decimal(x)}
	}
	return list
}
