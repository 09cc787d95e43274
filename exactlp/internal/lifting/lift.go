package lifting

import (
	"context"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/certify-fair/certify/exactlp/internal/fraction"
	"github.com/certify-fair/certify/internal/solve/lists"
)

// lifter holds the p-adic expansion of a solution, as far as it is known.
type lifter struct {
	*arranged
	field   *modulus
	size    int
	right   grouped[int64] // the digits of each right side
	carry   []wide         // (b − A·x)/p^steps, leaving out the digits that lie ahead
	history [][]uint64     // the digits of x, a vector for each step
	window  []uint64       // the last longestLag+1 of those vectors, end to end
	weights []uint64       // of a random combination of the unknowns, whose denominator is nearly theirs
	probe   big.Int        // that combination, modulo power
	power   big.Int        // p^steps, where steps is the length of history
}

func (s *System) lift(ctx context.Context, right fraction.Vector, transposed bool) (fraction.Vector, error) {
	a, err := s.arrange(transposed)
	if err != nil {
		return fraction.Vector{}, err
	}
	size := len(s.pivots)
	l := &lifter{
		arranged: a, field: s.field, size: size,
		carry: make([]wide, size), window: make([]uint64, (a.longestLag+1)*size), weights: make([]uint64, size),
	}
	l.power.SetInt64(1)
	l.right.start = make([]int32, 1, size+1)
	random, longest := rand.NewPCG(3, 4), 0
	for k, i := range a.equations {
		if err := ctx.Err(); err != nil {
			return fraction.Vector{}, err
		}
		l.right.items = s.field.digits(l.right.items, right.Num[i])
		l.right.start = append(l.right.start, int32(len(l.right.items)))
		l.weights[k] = 1 + random.Uint64()>>52
		longest = max(longest, right.Num[i].BitLen())
	}
	// By Hadamard's bound this many digits always suffice; as many again allow for unlucky attempts.
	enough := (2*s.bits+longest)/(primeBits-1) + 8
	for goal := 2 + a.longestLag + longest/(primeBits-1); len(l.history) < 2*enough; goal += 1 + goal/6 {
		for len(l.history) < goal && ctx.Err() == nil {
			l.step()
		}
		if x, found := l.reconstruct(ctx); found {
			x.Den.Mul(x.Den, right.Den)
			return x, nil
		}
		if err := ctx.Err(); err != nil {
			return fraction.Vector{}, err
		}
	}
	return fraction.Vector{}, ErrGaveUp
}

// step finds the next digit of every unknown.
func (l *lifter) step() {
	field, base := l.field, l.longestLag*l.size
	copy(l.window, l.window[l.size:])
	x := l.window[base:]
	for k := range x {
		carry := l.carry[k]
		if digits := l.right.list(k); len(l.history) < len(digits) {
			carry = carry.plus(digits[len(l.history)])
		}
		for _, t := range l.earlier.list(k) {
			carry = carry.minus(t.value, l.window[base+t.place])
		}
		l.carry[k] = carry
		x[k] = field.eliminate(field.residue(carry), l.forward.list(k), x)
	}
	for k := len(x) - 1; k >= 0; k-- {
		x[k] = field.eliminate(field.Mul(x[k], l.diagonal[k]), l.backward.list(k), x)
	}
	var probe wide
	for k := range x {
		carry := l.carry[k]
		for _, t := range l.current.list(k) {
			carry = carry.minus(t.value, x[t.place])
		}
		l.carry[k] = field.quotient(carry)
		probe = probe.minus(-int64(l.weights[k]), x[k])
	}
	var sum, low big.Int
	sum.Add(sum.Lsh(sum.SetUint64(probe.high), 64), low.SetUint64(probe.low))
	l.probe.Add(&l.probe, low.Mul(&sum, &l.power))
	l.power.Mul(&l.power, field.big)
	l.history = append(l.history, slices.Clone(x))
}

// eliminate returns start − terms·x, reducing only once.
func (m *modulus) eliminate(start uint64, terms []term, x []uint64) uint64 {
	if len(terms) == 0 {
		return start
	}
	var high, low uint64
	for _, t := range terms {
		h, l := bits.Mul64(uint64(t.value), x[t.place])
		var carry uint64
		low, carry = bits.Add64(low, l, 0)
		high, _ = bits.Add64(high, h, carry)
	}
	if high >= m.p {
		high %= m.p
	}
	return m.sub(start, m.reduce(high, low))
}

// reconstruct finds the denominator from the probe. Each numerator then needs only as many digits
// as it is long, about half of those known.
func (l *lifter) reconstruct(ctx context.Context) (fraction.Vector, bool) {
	num, den := smallFraction(ctx, &l.probe, &l.power)
	if den == nil {
		return fraction.Vector{}, false
	}
	if short := (num.BitLen()+3*evidence)/(primeBits-1) + 1; short < len(l.history) {
		if x, found := l.numerators(ctx, new(big.Int).Set(den), short); found {
			return x, true
		}
	}
	return l.numerators(ctx, den, len(l.history))
}

// numerators multiplies each unknown by den modulo p^steps, and succeeds if all come out short.
// Where the probe lost a factor of the denominator to cancellation, it finds that factor.
func (l *lifter) numerators(ctx context.Context, den *big.Int, steps int) (fraction.Vector, bool) {
	radix := radix{base: l.field.big}
	power := radix.power(steps)
	nums, digits := make([]big.Int, l.size), make([]uint64, steps)
	var scaled, quotient, value big.Int
	misses := 0
	for k, j := range l.unknowns {
		if ctx.Err() != nil {
			return fraction.Vector{}, false
		}
		length := 0
		for t := range digits {
			if digits[t] = l.history[t][k]; digits[t] != 0 {
				length = t + 1
			}
		}
		if length == 0 {
			continue
		}
		radix.assemble(&value, digits[:length])
		quotient.QuoRem(scaled.Mul(&value, den), power, &value)
		if value.BitLen()+evidence > power.BitLen() && value.Sub(&value, power).BitLen()+evidence > power.BitLen() {
			num, factor := smallFraction(ctx, &value, power)
			if misses++; factor == nil || misses > 64 {
				return fraction.Vector{}, false
			}
			den.Mul(den, factor)
			for _, done := range l.unknowns[:k] {
				nums[done].Mul(&nums[done], factor)
			}
			value.Set(num)
		}
		nums[j].Set(&value)
	}
	x := fraction.Vector{Num: lists.Of(l.size, func(j int) *big.Int { return &nums[j] }), Den: den}
	return x, l.satisfies(x)
}

// satisfies tests the integer system modulo an unrelated prime. That catches a solution whose
// early digits happen to spell a simpler one.
func (l *lifter) satisfies(x fraction.Vector) bool {
	var quotient, remainder big.Int
	element := func(n *big.Int) uint64 {
		quotient.QuoRem(n, witness.big, &remainder)
		return witness.element(remainder.Int64())
	}
	values := make([]uint64, (l.longestLag+1)*l.size) // x·p^lag, laid out as window is
	base, p := l.longestLag*l.size, element(l.field.big)
	for k, j := range l.unknowns {
		values[base+k] = element(x.Num[j])
	}
	for k := base - 1; k >= 0; k-- {
		values[k] = witness.Mul(values[k+l.size], p)
	}
	den := element(x.Den)
	for k := range l.size {
		var sum wide
		scale := den
		for _, digit := range l.right.list(k) {
			sum, scale = sum.minus(-digit, scale), witness.Mul(scale, p)
		}
		for _, terms := range [...][]term{l.current.list(k), l.earlier.list(k)} {
			for _, t := range terms {
				sum = sum.minus(t.value, values[base+t.place])
			}
		}
		if witness.residue(sum) != 0 {
			return false
		}
	}
	return true
}
