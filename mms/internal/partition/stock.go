package partition

import (
	"slices"

	"github.com/certify-fair/certify/mms/internal/configlp"
)

// A bundle lists kinds of item in ascending order, a kind once for each copy.
type bundle = configlp.Bundle

// stock is a partition in the making. Equal items are one kind, with a count.
type stock[N Number[N]] struct {
	s      *solver[N]
	values []N     // of each kind, in descending order of size
	scaled []int64 // likewise
	first  []int   // the first item of each kind
	counts []int   // the copies in no bundle yet
	total  N       // their worth
	k      int     // the bundles still to make
	made   []bundle
}

func (s *solver[N]) newStock() *stock[N] {
	st := &stock[N]{s: s, total: s.total, k: s.k}
	for i, v := range s.v {
		if i == 0 || v.less(s.v[i-1]) || s.v[i-1].less(v) {
			st.values, st.scaled = append(st.values, v), append(st.scaled, s.scaled[i])
			st.first, st.counts = append(st.first, i), append(st.counts, 0)
		}
		st.counts[len(st.counts)-1]++
	}
	return st
}

func (st *stock[N]) worth(b bundle) N { return worth(st.values, b) }

// worth sums a bundle, given the value of each kind.
func worth[N Number[N]](values []N, b bundle) (sum N) {
	sum = sum.of(0)
	for _, kind := range b {
		sum = sum.add(values[kind])
	}
	return sum
}

// holds reports whether the items of b are in stock.
func (st *stock[N]) holds(b bundle) bool {
	for i, kind := range b {
		if n := st.counts[kind]; i+n < len(b) && b[i+n] == kind {
			return false
		}
	}
	return true
}

// take makes b a bundle.
func (st *stock[N]) take(b bundle) {
	for _, kind := range b {
		st.counts[kind]--
	}
	st.made, st.total, st.k = append(st.made, b), st.total.sub(st.worth(b)), st.k-1
}

// restore undoes bundles until k are left to make.
func (st *stock[N]) restore(k int) {
	for st.k < k {
		b := st.made[len(st.made)-1]
		for _, kind := range b {
			st.counts[kind]++
		}
		st.made, st.total, st.k = st.made[:len(st.made)-1], st.total.add(st.worth(b)), st.k+1
	}
}

// spare is what the stock is worth beyond the need of its bundles.
func (st *stock[N]) spare(need N) N { return st.total.sub(need.times(int64(st.k))) }

// largest is the first kind in stock, or -1.
func (st *stock[N]) largest() int {
	return slices.IndexFunc(st.counts, func(n int) bool { return n > 0 })
}

// finish offers the bundles made, with the stock as one more.
func (st *stock[N]) finish() {
	owner, next := make([]int, len(st.s.v)), slices.Clone(st.first)
	for i, b := range st.made {
		for _, kind := range b {
			owner[next[kind]] = i + 1
			next[kind]++
		}
	}
	st.s.offer(owner)
}

// relaxation is the configuration LP of the scaled stock.
func (st *stock[N]) relaxation(need N) configlp.Problem {
	return configlp.Problem{Values: st.scaled, Counts: st.counts, Bundles: st.k, Need: st.s.scaleUp(need), Memory: st.s.Memory / 4}
}
