package partition

// greedy fills s.owner, largest item first: each chore goes to the richest
// bundle, then each good to the poorest. It returns the least sum.
func (s *solver[N]) greedy() N {
	type load struct {
		sum    N
		bundle int
	}
	// Bundles beyond one for each item stay empty, and one of those stands for all.
	heap := make([]load, min(s.k, len(s.v)+1))
	for b := range heap {
		heap[b] = load{s.zero, b}
	}
	sink := func(i, sign int) {
		before := func(a, b int) bool {
			if sign < 0 {
				a, b = b, a
			}
			return heap[a].sum.less(heap[b].sum)
		}
		for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
			if child+1 < len(heap) && before(child+1, child) {
				child++
			}
			if !before(child, i) {
				return
			}
			heap[i], heap[child] = heap[child], heap[i]
		}
	}
	for sign := -1; sign <= 1; sign += 2 {
		for i := len(heap) / 2; i >= 0; i-- {
			sink(i, sign)
		}
		for i, v := range s.v {
			if v.sign() == sign {
				s.owner[i], heap[0].sum = heap[0].bundle, heap[0].sum.add(v)
				sink(0, sign)
			}
		}
	}
	return heap[0].sum
}

// countingBound bounds the least sum by how many items some bundles must hold.
func (s *solver[N]) countingBound() N {
	// goods[i] and chores[i] are the sums of the i largest.
	sums := make([]N, len(s.v)+2)
	goods, chores := append(sums[:0], s.zero), append(sums[s.goods+1:s.goods+1], s.zero)
	for _, v := range s.v {
		if v.sign() > 0 {
			goods = append(goods, goods[len(goods)-1].add(v))
		} else {
			chores = append(chores, chores[len(chores)-1].add(v))
		}
	}
	bound := s.upper
	// Some k-j bundles hold none of the j largest goods, and the r of those
	// with the fewest goods hold no more than an even deal would give them.
	for j := 0; j < s.k && j <= s.goods; j++ {
		n, k := s.goods-j, s.k-j
		r := k - n%k
		bound = lesser(bound, share(goods[j+n/k*r].sub(goods[j]), r))
		bound = lesser(bound, share(goods[s.goods].sub(goods[j]), k))
	}
	// Of the n largest chores, the r bundles with the most hold no fewer than
	// an even deal would give them; at best they have all the goods too.
	for n := 1; n < len(chores); n++ {
		r := (n-1)%s.k + 1
		held := ((n-1)/s.k + 1) * r
		bound = lesser(bound, share(chores[n].sub(chores[n-held]).add(goods[s.goods]), r))
	}
	return bound
}
