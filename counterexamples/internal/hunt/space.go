package hunt

import (
	"fmt"
	"slices"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/properties"
)

// The limits of a Space. They keep every sum of values within an int64.
const (
	maxAgents = 100
	maxItems  = 1000
	maxValue  = 1_000_000_000_000_000
)

// A Span is a closed range of whole numbers.
type Span struct{ Lo, Hi int }

func (s Span) String() string { return fmt.Sprintf("%d..%d", s.Lo, s.Hi) }

func (s Span) has(x int64) bool { return int64(s.Lo) <= x && x <= int64(s.Hi) }

// A Space is the set of instances of exactly one kind, with whole values whose absolute values lie in Values.
type Space struct {
	Kind                  fair.Kind
	Agents, Items, Values Span
}

// Validate reports why the space is empty or too large, if it is.
func (s Space) Validate() error {
	for _, r := range []struct {
		name        string
		span        Span
		least, most int64
	}{{"agents", s.Agents, 1, maxAgents}, {"items", s.Items, 0, maxItems}, {"values", s.Values, 0, maxValue}} {
		switch {
		case r.name == "values" && min(r.span.Lo, r.span.Hi) < 0:
			return fmt.Errorf("values %v: the range bounds absolute values, and the kind (chores or mixed) gives the signs", r.span)
		case r.span.Lo > r.span.Hi:
			return fmt.Errorf("%s %v: the range is empty; put the smaller bound first", r.name, r.span)
		case int64(r.span.Lo) < r.least || int64(r.span.Hi) > r.most:
			return fmt.Errorf("%s %v: the range must lie within %d..%d", r.name, r.span, r.least, r.most)
		}
	}
	switch {
	case s.Kind != fair.Goods && s.Kind != fair.Chores && s.Kind != fair.Mixed:
		return fmt.Errorf("the kind is %d: use goods, chores or mixed", int(s.Kind))
	case s.Kind != fair.Goods && (s.Values.Hi == 0 || s.Items.Hi == 0):
		return fmt.Errorf("an instance of kind %v needs an item with a negative value: widen the items or the values", s.Kind)
	case s.Kind == fair.Mixed && s.Agents.Hi*s.Items.Hi < 2:
		return fmt.Errorf("an instance of kind %v needs two values: widen the agents or the items", s.Kind)
	}
	return nil
}

// has reports whether v lies in the space.
func (s Space) has(v matrix) bool {
	if !s.Agents.has(int64(len(v))) || !s.Items.has(int64(len(v[0]))) {
		return false
	}
	var positive, negative bool
	for _, row := range v {
		for _, x := range row {
			if !s.Values.has(abs(x)) {
				return false
			}
			positive, negative = positive || x > 0, negative || x < 0
		}
	}
	switch {
	case !negative:
		return s.Kind == fair.Goods
	case !positive:
		return s.Kind == fair.Chores
	}
	return s.Kind == fair.Mixed
}

func (s Space) shape() properties.Shape {
	between := func(r Span) properties.Range { return properties.Between(r.Lo, r.Hi) }
	return properties.Shape{Kind: s.Kind, Agents: between(s.Agents), Items: between(s.Items), Values: between(s.Values)}
}

// clamp returns the allowed absolute value that is nearest to x.
func (s Space) clamp(x int64) int64 { return min(max(x, int64(s.Values.Lo)), int64(s.Values.Hi)) }

// A matrix holds an instance's values, a row for each agent.
type matrix [][]int64

func newMatrix(n, m int) matrix {
	cells, v := make([]int64, n*m), make(matrix, n)
	for i := range v {
		v[i] = cells[i*m : (i+1)*m]
	}
	return v
}

// matrixOf returns the values of an instance whose values fit an int64.
func matrixOf(in *fair.Instance) matrix {
	v := newMatrix(in.N(), in.M())
	for i, row := range in.Values {
		for j, x := range row {
			v[i][j] = x.Num().Int64()
		}
	}
	return v
}

func (v matrix) clone() matrix {
	w := newMatrix(len(v), len(v[0]))
	for i, row := range v {
		copy(w[i], row)
	}
	return w
}

func (v matrix) equal(w matrix) bool { return slices.EqualFunc(v, w, slices.Equal) }

// hash is the same on every machine and for every seed, so that shards agree on who owns an instance.
func (v matrix) hash() uint64 {
	h := uint64(len(v))
	for _, row := range v {
		for _, x := range row {
			h = mix(h, uint64(x))
		}
	}
	return h
}

// mix folds x into h with the finaliser of SplitMix64.
func mix(h, x uint64) uint64 {
	h = (h+1)*0x9e3779b97f4a7c15 + x
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

func abs(x int64) int64 { return max(x, -x) }
