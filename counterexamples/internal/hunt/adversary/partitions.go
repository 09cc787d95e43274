package adversary

// partitions draws one partition for each type. A bundle that lies within another agent's bundle lets one of the two
// be served at no loss to the other, which usually leads to a fair allocation, so such draws are repeated for a while.
func (d *designer) partitions() [][]uint64 {
	all := make([][]uint64, len(d.rows))
	for i := range all {
		all[i] = make([]uint64, d.Agents)
		for range 200 {
			d.deal(all[i])
			if !nested(all[i], all[:i]) {
				break
			}
		}
	}
	return all
}

// deal fills bundles with a random partition in which each has two items, if there are enough, or else one.
func (d *designer) deal(bundles []uint64) {
	clear(bundles)
	n := len(bundles)
	dealt := min(2, d.Items/n) * n
	for place, j := range d.random.Perm(d.Items) {
		k := place % n
		if place >= dealt {
			k = d.random.IntN(n)
		}
		bundles[k] |= 1 << j
	}
	d.spent += d.Items
}

func nested(bundles []uint64, others [][]uint64) bool {
	for _, other := range others {
		for _, a := range bundles {
			for _, b := range other {
				if a&b == a || a&b == b {
					return true
				}
			}
		}
	}
	return false
}
