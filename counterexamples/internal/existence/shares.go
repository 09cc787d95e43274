package existence

import (
	"context"

	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/mms"
	"github.com/certify-fair/certify/rational"
)

// shares holds bounds on the agents' shares, and for MMS and APS what proves them.
type shares struct {
	in     *fair.Instance
	bounds map[fair.Notion][]rational.Interval
	proven map[fair.Notion][]evidence.Share
}

func newShares(in *fair.Instance) *shares {
	return &shares{in, map[fair.Notion][]rational.Interval{}, map[fair.Notion][]evidence.Share{}}
}

// tighten bounds a share for every agent, unless it is known already, and reports whether it is now.
func (s *shares) tighten(ctx context.Context, notion fair.Notion, opts mms.Options) (exact bool, err error) {
	if bounds, ok := s.bounds[notion]; ok && arePoints(bounds) {
		return true, nil
	}
	switch notion {
	case fair.NotionMMS:
		s.proven[notion], err = maximinShares(ctx, s.in, opts)
	case fair.NotionAPS:
		s.proven[notion], err = anyPriceShares(ctx, s.in, opts)
	}
	if err != nil {
		return false, err
	}
	bounds := make([]rational.Interval, s.in.N())
	for i, row := range s.in.Values {
		switch b := &bounds[i]; notion {
		case fair.NotionPS:
			b.Lo = fair.PS(row, s.in.N())
			b.Hi = b.Lo
		case fair.NotionTPS:
			b.Lo = fair.TPS(row, s.in.N())
			b.Hi = b.Lo
		default:
			b.Lo, b.Hi = s.proven[notion][i].Lower.Rat, s.proven[notion][i].Upper.Rat
		}
	}
	s.bounds[notion] = bounds
	return arePoints(bounds), nil
}

func maximinShares(ctx context.Context, in *fair.Instance, opts mms.Options) ([]evidence.Share, error) {
	results, err := mms.SolveAll(ctx, in.Values, in.N(), opts)
	proven := make([]evidence.Share, len(results))
	for i, r := range results {
		proven[i] = evidence.Share{Partition: r.Partition, Prices: rational.Numbers(r.Prices)}
		proven[i].Lower.Rat, proven[i].Upper.Rat = r.Lower, r.Upper
	}
	return proven, err
}

func anyPriceShares(ctx context.Context, in *fair.Instance, opts mms.Options) ([]evidence.Share, error) {
	proven := make([]evidence.Share, in.N())
	for i, row := range in.Values {
		r, err := mms.APS(ctx, row, in.N(), opts)
		if err != nil {
			return nil, err
		}
		proven[i].Lower.Rat, proven[i].Upper.Rat, proven[i].Prices = r.Lower, r.Upper, rational.Numbers(r.Prices)
		for _, b := range r.Cover {
			proven[i].Cover = append(proven[i].Cover, evidence.WeightedBundle{Weight: rational.Number{Rat: b.Weight}, Items: b.Items})
		}
	}
	return proven, nil
}

func arePoints(bounds []rational.Interval) bool {
	for _, b := range bounds {
		if b.Lo != b.Hi && rational.Cmp(b.Lo, b.Hi) != 0 {
			return false
		}
	}
	return true
}
