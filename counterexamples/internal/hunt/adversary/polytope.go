package adversary

import (
	"math"

	"github.com/certify-fair/certify/internal/solve/arith"
)

// tolerance is the violation below which a constraint counts as met. Values are scaled to at most 1.
const tolerance = 1e-9

// A constraint is sign·v(bundle) + share·T + gap·δ ≤ bound, over one agent's values v, her share T and her gap δ.
type constraint struct {
	bundle                  uint64
	sign, share, gap, bound float64
}

// at evaluates the left side at x, which lists the values, then T, then δ.
// Here and below, a conversion around a product forbids fusing it, so that every processor rounds alike.
func (c *constraint) at(x []float64) float64 {
	m := len(x) - 2
	return float64(c.sign*total(x, c.bundle)) + float64(c.share*x[m]) + float64(c.gap*x[m+1])
}

// A vertex is a dual feasible basis of "maximise δ", in a form that is cheap to copy and to resume.
type vertex struct {
	point []float64 // the values, T and δ
	duals []float64 // a multiplier for each tight constraint
	edges []float64 // the basis inverse: edge k raises tight constraint k by 1 and keeps the others
	store []float64 // backs the three above
}

func newVertex(size int) *vertex {
	s := make([]float64, size*(size+2))
	return &vertex{point: s[:size], duals: s[size : 2*size], edges: s[2*size:], store: s}
}

func (v *vertex) share() float64 { return v.point[len(v.point)-2] }
func (v *vertex) gap() float64   { return v.point[len(v.point)-1] }

func (v *vertex) edge(k int) []float64 {
	size := len(v.point)
	return v.edges[k*size : (k+1)*size]
}

// A polytope holds what has been decided about one agent's values.
type polytope struct {
	constraints []constraint
	best        *vertex
	version     int // differs between any two states
}

// restore runs the dual simplex method from v until it meets every constraint. It reports whether the gap is still
// at least minGap, and the number of pivots. Giving up on a long run loses a branch and nothing else.
func (v *vertex) restore(constraints []constraint, minGap float64) (ok bool, pivots int) {
	for ; pivots < 8*len(v.point); pivots++ {
		if v.gap() < minGap {
			return false, pivots
		}
		worst, excess := -1, tolerance
		for i := range constraints {
			if e := constraints[i].at(v.point) - constraints[i].bound; e > excess {
				worst, excess = i, e
			}
		}
		if worst < 0 {
			return true, pivots
		}
		if !v.pivot(&constraints[worst], excess) {
			break
		}
	}
	return false, pivots
}

// pivot makes c tight. It reports false if c cannot be met.
func (v *vertex) pivot(c *constraint, excess float64) bool {
	var buffer [MaxItems + 2]float64
	slopes := buffer[:len(v.point)]
	leaving, step := -1, math.Inf(1)
	for k := range slopes {
		slopes[k] = c.at(v.edge(k))
		if slopes[k] > 100*tolerance && v.duals[k] < step*slopes[k] {
			leaving, step = k, v.duals[k]/slopes[k]
		}
	}
	if leaving < 0 {
		return false
	}
	edge := v.edge(leaving)
	inverse := 1 / slopes[leaving]
	for j := range edge {
		edge[j] *= inverse
	}
	arith.AddMultiple(v.point, -excess, edge)
	for k, slope := range slopes {
		if k != leaving && math.Abs(slope) > tolerance/1000 {
			arith.AddMultiple(v.edge(k), -slope, edge)
			v.duals[k] = max(0, v.duals[k]-float64(step*slope))
		}
	}
	v.duals[leaving] = step
	return true
}
