package page

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/explain"
	"github.com/certify-fair/certify/rational"
)

// A chart sets one agent's values against her shares, on her own scale. A mark
// is nil where it does not apply.
type chart struct {
	Name                                        string
	Zero, Worst, Expected, Best, PS, TPS, Floor *mark
	Wronged                                     bool
	Chances                                     string // her likeliest items
}

// A mark is a number with its place on a chart, as a percentage of the width.
type mark struct{ At, Text string }

func charts(in *fair.Instance, report *evidence.Report, marginals fair.Fractional) []chart {
	list, floors := make([]chart, in.N()), floors(in, report)
	for i, s := range report.Agents {
		var floor *big.Rat
		if floors[i] != nil {
			floor = floors[i].Enclose(128).Lo
		}
		values := []*big.Rat{new(big.Rat), s.Worst.Rat, s.Expected.Rat, s.Best.Rat, s.PS.Rat, s.TPS.Rat, floor}
		m := marks(values)
		list[i] = chart{
			Name: explain.Safe(s.Name), Chances: chances(in, marginals[i]),
			Zero: m[0], Worst: m[1], Expected: m[2], Best: m[3], PS: m[4], TPS: m[5], Floor: m[6],
			Wronged: floor != nil && s.Worst.Cmp(floor) < 0 || slices.ContainsFunc(report.Claims, func(f evidence.Finding) bool {
				c := f.Evidence.Case
				return f.Verdict == evidence.Fails && c != nil && c.Agent != nil && *c.Agent == s.Name
			}),
		}
	}
	slices.SortStableFunc(list, func(a, b chart) int {
		rank := map[bool]int{true: 0, false: 1}
		return rank[a.Wronged] - rank[b.Wronged]
	})
	return list
}

// floors returns, for each agent, the most that an ex-post claim promises her
// as a part of a share whose value is known, or nil.
func floors(in *fair.Instance, report *evidence.Report) []*rational.Real {
	floors := make([]*rational.Real, in.N())
	for _, f := range report.Claims {
		ratio, err := f.Claim.Ratio(in.N(), in.M())
		if err != nil || f.Claim.ExAnte() {
			continue
		}
		for i, s := range report.Agents {
			share := map[fair.Notion]*big.Rat{fair.NotionPS: s.PS.Rat, fair.NotionTPS: s.TPS.Rat}[f.Claim.Notion()]
			if f.Evidence.Shares != nil {
				share = f.Evidence.Shares[i].Lower.Rat
			}
			if share == nil {
				continue
			}
			promised := ratio.Mul(rational.NewReal(share))
			if floors[i] == nil || promised.Enclose(128).Lo.Cmp(floors[i].Enclose(128).Lo) > 0 {
				floors[i] = &promised
			}
		}
	}
	return floors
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

func chances(in *fair.Instance, row []*big.Rat) string {
	const mostShown = 6
	var items []int
	for j, chance := range row {
		if chance.Sign() > 0 {
			items = append(items, j)
		}
	}
	if items == nil {
		return "none"
	}
	slices.SortStableFunc(items, func(j, k int) int { return rational.Cmp(row[k], row[j]) })
	var texts []string
	for _, j := range items[:min(len(items), mostShown)] {
		texts = append(texts, fmt.Sprintf("%s (%s)", explain.Safe(in.Items[j]), percent(row[j])))
	}
	if len(items) > mostShown {
		texts = append(texts, fmt.Sprintf("and %d more", len(items)-mostShown))
	}
	return strings.Join(texts, ", ")
}
