// Package tableau is an exact simplex method for tiny problems, on a dense fraction-free tableau
// of machine words. Every operation is checked, and on overflow it gives up.
package tableau

import "math/bits"

// State says where a variable stands in a basis. A free nonbasic variable is AtLower, at 0.
type State uint8

// The states.
const (
	AtLower State = iota
	AtUpper
	Basic
)

// Limit bounds the absolute value of every number, so that a sum of two cannot wrap.
const Limit = 1<<62 - 1

// Variable is a column, or the activity of a row.
type Variable struct {
	Lower, Upper       int64
	HasLower, HasUpper bool
	State              State
}

// Tableau is a dictionary. With t_j the distance of the j-th nonbasic variable from where it rests,
//
//	Den·(the i-th basic variable) = Σ_j Row(i)[j]·t_j + Row(i)[len(Nonbasic)].
//
// One more row gives the objective, which is minimised. Every entry is a minor of the first
// tableau, so the divisions in a pivot are exact.
type Tableau struct {
	Variables       []Variable // the columns, then the rows
	Basic, Nonbasic []int
	Den             int64

	// Slopes is Den times the reduced cost of each nonbasic variable. While the basis is
	// infeasible, they are those of the sum of violations, and Sides says which bound (−1 lower,
	// +1 upper, 0 none) each basic variable breaks.
	Slopes, Sides []int64

	cells, sums []int64
	magnitudes  uint64 // at least the bitwise or of the cells' absolute values
	overflow    bool
}

// Reset makes an all-zero tableau in which the rows are basic. The caller then fills in
// Variables, and all but the last place of each Row.
func (t *Tableau) Reset(rows, columns int) {
	*t = Tableau{
		Variables: append(t.Variables[:0], make([]Variable, rows+columns)...),
		Basic:     t.Basic[:0], Nonbasic: t.Nonbasic[:0], Den: 1,
		Sides: append(t.Sides[:0], make([]int64, rows)...),
		cells: append(t.cells[:0], make([]int64, (rows+1)*(columns+1))...),
		sums:  append(t.sums[:0], make([]int64, columns)...),
	}
	for j := range columns {
		t.Nonbasic = append(t.Nonbasic, j)
	}
	for i := range rows {
		t.Basic = append(t.Basic, columns+i)
	}
}

// Row returns a row of the dictionary; the one after the last basic variable's is the objective.
func (t *Tableau) Row(i int) []int64 {
	width := len(t.Nonbasic) + 1
	return t.cells[i*width:][:width:width]
}

// Overflowed reports whether any result since Reset was beyond Limit, and so is meaningless.
func (t *Tableau) Overflowed() bool { return t.overflow }

func magnitude(a int64) uint64 { return uint64(max(a, -a)) }

// Mul returns a·b, noting any overflow.
func (t *Tableau) Mul(a, b int64) int64 {
	if high, low := bits.Mul64(magnitude(a), magnitude(b)); high != 0 || low > Limit {
		t.overflow = true
		return 1
	}
	return a * b
}

func (t *Tableau) add(a, b int64) int64 {
	if magnitude(a+b) > Limit {
		t.overflow = true
		return 1
	}
	return a + b
}

// Rest returns the value of a variable that is not basic.
func (v *Variable) Rest() int64 {
	if v.State == AtUpper {
		return v.Upper
	}
	return v.Lower
}

// shift moves the origin of the j-th nonbasic variable.
func (t *Tableau) shift(j int, distance int64) {
	if distance == 0 {
		return
	}
	width := len(t.Nonbasic) + 1
	for at := 0; at < len(t.cells); at += width {
		value := &t.cells[at+width-1]
		*value = t.add(*value, t.Mul(t.cells[at+j], distance))
		t.magnitudes |= magnitude(*value)
	}
}

// exchange makes the j-th nonbasic variable basic, in place of the i-th basic one, whose State
// must already say where it will rest. The entering variable now stands at from.
func (t *Tableau) exchange(i, j int, from int64) {
	pivotRow, last := t.Row(i), len(t.Nonbasic)
	entering, leaving := t.Nonbasic[j], t.Basic[i]
	pivotRow[last] = t.add(pivotRow[last], -t.Mul(t.Den, t.Variables[leaving].Rest()))
	t.magnitudes |= magnitude(pivotRow[last]) | uint64(t.Den)
	// With the sign moved into the pivot row, entry (r, c) becomes (entry·pivot + row[j]·pivotRow[c])/Den.
	pivot := pivotRow[j]
	pivotRow[j] = -t.Den
	if pivot > 0 {
		for c := range pivotRow {
			pivotRow[c] = -pivotRow[c]
		}
	}
	d := newDivisor(t.Den)
	pivot = int64(magnitude(pivot))
	narrow, magnitudes := t.magnitudes < 1<<31, uint64(0)
	for r := range len(t.Basic) + 1 {
		row := t.Row(r)
		factor := row[j]
		switch {
		case r == i || factor == 0 && pivot == t.Den:
			magnitudes |= t.magnitudes
		case narrow:
			row[j] = 0
			magnitudes |= d.combineNarrow(row, pivot, pivotRow, factor)
		default:
			row[j] = 0
			magnitudes |= d.combineWide(row, pivot, pivotRow, factor)
		}
	}
	t.Den, t.overflow = pivot, t.overflow || magnitudes > Limit
	pivotRow[last] = t.add(pivotRow[last], t.Mul(pivot, from))
	t.magnitudes = magnitudes | magnitude(pivotRow[last])
	t.Basic[i], t.Nonbasic[j], t.Variables[entering].State = entering, leaving, Basic
}

// divisor divides exactly, by a shift and a multiplication by the inverse of its odd part modulo 2^64.
type divisor struct {
	value, inverse int64
	twos           uint
}

func newDivisor(value int64) divisor {
	twos := uint(bits.TrailingZeros64(uint64(value)))
	odd := value >> twos
	inverse := 3*odd ^ 2 // right to 5 bits; each Newton step doubles that
	for range 4 {
		inverse *= 2 - odd*inverse
	}
	return divisor{value, inverse, twos}
}

// combineNarrow sets row to (row·a + other·b)/d, for numbers below 2^31, and returns the
// bitwise or of the results' absolute values.
func (d divisor) combineNarrow(row []int64, a int64, other []int64, b int64) (magnitudes uint64) {
	other = other[:len(row)]
	for c, cell := range row {
		cell = (cell*a + other[c]*b) >> (d.twos & 63) * d.inverse
		row[c] = cell
		magnitudes |= magnitude(cell)
	}
	return magnitudes
}

// combineWide is combineNarrow with 128-bit products. A quotient that does not fit a word fails
// to multiply back, and then the result exceeds Limit.
func (d divisor) combineWide(row []int64, a int64, other []int64, b int64) (magnitudes uint64) {
	other = other[:len(row)]
	wrong := int64(0)
	for c, cell := range row {
		high, low := wideProduct(cell, a)
		otherHigh, otherLow := wideProduct(other[c], b)
		low, carry := bits.Add64(low, otherLow, 0)
		high += otherHigh + int64(carry)
		cell = int64(low>>(d.twos&63)|uint64(high)<<1<<(^d.twos&63)) * d.inverse
		backHigh, _ := wideProduct(cell, d.value) // the low words agree by construction
		wrong |= backHigh ^ high
		row[c] = cell
		magnitudes |= magnitude(cell)
	}
	if wrong != 0 {
		return Limit + 1
	}
	return magnitudes
}

func wideProduct(a, b int64) (high int64, low uint64) {
	unsigned, low := bits.Mul64(uint64(a), uint64(b))
	return int64(unsigned) - a>>63&b - b>>63&a, low
}
