package exactlp

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/exactlp/internal/lu"
	"github.com/certify-fair/certify/exactlp/internal/simplex"
)

// rough is about mantissa·2^exponent, with 1/2 ≤ |mantissa| < 1, or 0, or ±∞.
// Unlike a float64 it has room for any rational.
type rough struct {
	mantissa float64
	exponent int
}

func roughInt(x *big.Int) rough {
	words := x.Bits()
	value, below := 0.0, max(0, len(words)-1-64/bits.UintSize)
	for k := len(words) - 1; k >= below; k-- {
		value = float64(value*(1<<bits.UintSize)) + float64(words[k])
	}
	return rough{value * float64(x.Sign()), below * bits.UintSize}
}

func roughQuotient(num *big.Int, dens ...*big.Int) rough {
	r := roughInt(num)
	for _, den := range dens {
		d := roughInt(den)
		r = rough{r.mantissa / d.mantissa, r.exponent - d.exponent}
	}
	mantissa, exponent := math.Frexp(r.mantissa)
	return rough{mantissa, exponent + r.exponent}
}

func roughRat(x *big.Rat) rough {
	if x.Sign() == 0 {
		return rough{}
	}
	if x.IsInt() {
		return roughQuotient(x.Num())
	}
	return roughQuotient(x.Num(), fraction.Denominator(x))
}

// roughEnd is roughRat for the end of an interval on the given side, ±1.
func roughEnd(x *big.Rat, side int) rough {
	if x == nil {
		return rough{mantissa: math.Inf(side)}
	}
	return roughRat(x)
}

func (r rough) significant() bool { return r.mantissa != 0 && !math.IsInf(r.mantissa, 0) }

// scaled returns r·2^shift, held between 2^−200 and 2^ceiling in size.
func (r rough) scaled(shift, ceiling int) float64 {
	exponent := max(-200, min(ceiling, r.exponent+shift))
	return r.mantissa * math.Float64frombits(uint64(1023+exponent)<<52)
}

// The greatest exponents of the model's numbers.
const (
	boundCeiling = 100
	costCeiling  = 40
)

// floatModel is a problem rounded to floating point, as a minimisation, and scaled by powers of
// two: variable v is measured in units of 2^unit[v], so row i is divided by 2^unit[n+i].
type floatModel struct {
	simplex.Model
	unit               []int
	cost, lower, upper []rough // in those units
	// Bounds and costs are further multiplied by 2 to these powers.
	boundShift, costShift int
}

func newFloatModel(ctx context.Context, p *Problem) (*floatModel, error) {
	n, total := len(p.Columns), p.variables()
	f := &floatModel{
		Model: simplex.Model{
			Rows: len(p.Rows), Columns: make([][]lu.Entry, total),
			Cost: make([]float64, total), Lower: make([]float64, total), Upper: make([]float64, total),
		},
		unit: make([]int, total),
		cost: make([]rough, total), lower: make([]rough, total), upper: make([]rough, total),
	}
	nonzeros := len(p.Rows)
	for j := range p.Columns {
		nonzeros += len(p.Columns[j].Entries)
	}
	entries, exponents := make([]lu.Entry, 0, nonzeros), make([]int32, 0, nonzeros)
	for v := range total {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		start := len(entries)
		for _, e := range p.entries(v) {
			if r := roughRat(e.Value); r.mantissa != 0 {
				entries = append(entries, lu.Entry{Index: int32(e.Row), Value: r.mantissa})
				exponents = append(exponents, int32(r.exponent))
			}
		}
		f.Columns[v] = entries[start:]
		bounds := p.bounds(v)
		f.cost[v], f.lower[v], f.upper[v] = roughRat(p.cost(v)), roughEnd(bounds.Lower, -1), roughEnd(bounds.Upper, 1)
	}
	if err := f.chooseUnits(ctx, n, exponents); err != nil {
		return nil, err
	}
	for v, column := range f.Columns {
		for k, e := range column {
			column[k].Value = rough{e.Value, int(exponents[k])}.scaled(f.unit[v]-f.unit[n+int(e.Index)], boundCeiling)
		}
		exponents = exponents[len(column):]
		f.cost[v].mantissa *= float64(p.sense())
		f.cost[v].exponent += f.unit[v]
		f.lower[v].exponent -= f.unit[v]
		f.upper[v].exponent -= f.unit[v]
	}
	f.boundShift, f.costShift = -typicalExponent(90, f.lower, f.upper), -typicalExponent(100, f.cost)
	f.load()
	return f, ctx.Err()
}

// load derives the model's costs and bounds from the rough ones.
func (f *floatModel) load() {
	for v := range f.cost {
		f.Cost[v] = f.cost[v].scaled(f.costShift, costCeiling)
		f.Lower[v], f.Upper[v] = f.lower[v].scaled(f.boundShift, boundCeiling), f.upper[v].scaled(f.boundShift, boundCeiling)
		if f.Lower[v] > f.Upper[v] { // rounding or clamping crossed them
			f.Lower[v] = f.Upper[v]
		}
	}
}

// chooseUnits centres the exponents of each row and each column on zero, a few times over, and
// then brings the largest entry of each row, and of each column, near 1.
func (f *floatModel) chooseUnits(ctx context.Context, n int, exponents []int32) error {
	const passes = 4
	rowUnit := f.unit[n:]
	least, most := make([]int, len(rowUnit)), make([]int, len(rowUnit))
	for pass := range passes + 1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range rowUnit {
			least[i], most[i] = math.MaxInt32, math.MinInt32
		}
		rest := exponents
		for j, column := range f.Columns[:n] {
			low, high := math.MaxInt32, math.MinInt32
			for k, e := range column {
				exponent := int(rest[k]) - rowUnit[e.Index]
				low, high = min(low, exponent), max(high, exponent)
			}
			switch {
			case pass == 0 || len(column) == 0:
			case pass < passes:
				f.unit[j] = -(low + high) / 2
			default:
				f.unit[j] = 1 - high
			}
			for k, e := range column {
				exponent := int(rest[k]) + f.unit[j]
				least[e.Index], most[e.Index] = min(least[e.Index], exponent), max(most[e.Index], exponent)
			}
			rest = rest[len(column):]
		}
		for i := range rowUnit {
			switch {
			case least[i] > most[i]:
			case pass < passes-1:
				rowUnit[i] = (least[i] + most[i]) / 2
			default:
				rowUnit[i] = most[i] - 1
			}
		}
	}
	return nil
}

// typicalExponent is the median exponent of the finite nonzero numbers, raised if need be so that
// rounding error in those at the percentile stays below the tolerances. What that makes too small
// to see is left to refinement.
func typicalExponent(percentile int, lists ...[]rough) int {
	var exponents []int
	for _, list := range lists {
		for _, r := range list {
			if r.significant() {
				exponents = append(exponents, r.exponent)
			}
		}
	}
	if len(exponents) == 0 {
		return 0
	}
	const headroom = 20
	largest, sample := slices.Max(exponents), exponents[:0]
	for k := 0; k < len(exponents); k += 1 + len(exponents)/512 {
		sample = append(sample, exponents[k])
	}
	slices.Sort(sample)
	sample[len(sample)-1] = largest
	return max(sample[(len(sample)-1)/2], sample[(len(sample)-1)*percentile/100]-headroom)
}
