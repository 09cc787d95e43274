package adversary

import (
	"math"
	"math/bits"
	"slices"
)

// bundleFacts is what is known of one bundle for one agent.
type bundleFacts struct {
	surplus float64 // its value beyond ratio·T, plus δ, when the pass began: the bundle fails her if this is not positive
	gap     float64 // the δ that would be left if it had to fail her
	version int     // of the polytope for which gap was found
	secure  bool    // it cannot fail her, here or deeper in the tree
}

// branch reports whether the constraints so far extend to an instance, which it leaves in the agents' vertices.
// If they do not, the caller must restore the agents.
func (d *designer) branch() bool {
	for {
		p := pass{designer: d, holding: make([]uint64, d.Agents), score: math.Inf(1)}
		switch {
		case !p.run():
			return false
		case p.forced:
			continue
		case p.choice == nil:
			return true
		}
		// Try to fail the agent who would keep the widest gap; if that leads nowhere, her bundle satisfies her.
		i, bundle := d.Types[p.victim], p.choice[p.victim]
		before, mark := slices.Clone(d.rows), len(d.secured)
		if d.extend(i, d.fails(bundle)) && d.branch() {
			return true
		}
		copy(d.rows, before)
		d.release(mark)
		d.secure(&d.bundles[i][bundle])
		if !d.extend(i, constraint{bundle: bundle, sign: -1, share: d.Ratio}) {
			return false
		}
	}
}

func (d *designer) fails(bundle uint64) constraint {
	return constraint{bundle: bundle, sign: 1, share: -d.Ratio, gap: 1}
}

// extend adds c to agent i's polytope, and leaves her former vertex as it was.
func (d *designer) extend(i int, c constraint) bool {
	a, v := &d.rows[i], newVertex(d.Items+2)
	copy(v.store, a.best.store)
	a.constraints, a.best = append(a.constraints, c), v
	return d.solve(a)
}

// probe returns the gap that agent i would keep if the bundle had to fail her, or 0 if it cannot.
func (d *designer) probe(i int, bundle uint64) float64 {
	facts, a := &d.bundles[i][bundle], d.rows[i]
	if facts.secure {
		return 0
	}
	if facts.version != a.version {
		facts.version = a.version
		copy(d.scratch.store, a.best.store)
		a.constraints, a.best = append(a.constraints, d.fails(bundle)), d.scratch
		if !d.solve(&a) {
			d.secure(facts)
			return 0
		}
		facts.gap = a.best.gap()
	}
	return facts.gap
}

func (d *designer) secure(facts *bundleFacts) {
	facts.secure = true
	d.secured = append(d.secured, facts)
}

// release forgets all but the first mark secure bundles.
func (d *designer) release(mark int) {
	for _, facts := range d.secured[mark:] {
		facts.secure = false
	}
	d.secured = d.secured[:mark]
}

// A pass looks at every allocation that satisfies all agents. One that can fail a single agent only is made to fail
// her at once. Of the others it chooses the hardest to spoil, which gives the smallest tree.
type pass struct {
	*designer
	holding []uint64
	forced  bool // some polytope has changed
	choice  []uint64
	victim  int
	score   float64
}

// run reports false if some allocation can fail nobody, or if the effort is spent.
func (p *pass) run() bool {
	for i, a := range p.rows {
		facts := p.bundles[i]
		facts[0].surplus = a.best.gap() - float64(p.Ratio*a.best.share()) - 100*tolerance
		for b := 1; b < len(facts); b++ {
			facts[b].surplus = facts[b&(b-1)].surplus + a.best.point[bits.TrailingZeros(uint(b))]
		}
		p.spent += len(facts) / 8
	}
	return p.share(0, 1<<p.Items-1)
}

// share gives the items in rest to the agents from i on.
func (p *pass) share(i int, rest uint64) bool {
	if p.spent += 1 + 1<<bits.OnesCount64(rest)/8; p.spent > p.limit || p.ctx.Err() != nil {
		return false
	}
	own, next := p.bundles[p.Types[i]], p.bundles[p.Types[i+1]]
	for b := rest; ; b = (b - 1) & rest {
		if own[b].surplus > 0 && p.inOrder(i, b) {
			p.holding[i], p.holding[i+1] = b, rest^b
			if i+2 < p.Agents {
				if !p.share(i+1, rest^b) {
					return false
				}
			} else if next[rest^b].surplus > 0 && p.inOrder(i+1, rest^b) && !p.visit() {
				return false
			}
		}
		if b == 0 {
			return true
		}
	}
}

// inOrder keeps one of the allocations that differ by an exchange between agents of one type.
func (p *pass) inOrder(i int, bundle uint64) bool {
	return i == 0 || p.Types[i] != p.Types[i-1] || bundle <= p.holding[i-1]
}

func (p *pass) visit() bool {
	p.spent += p.Agents
	if p.forced {
		open := 0
		for agent, bundle := range p.holding {
			i := p.Types[agent]
			if !p.bundles[i][bundle].secure {
				open++
			}
			if c := p.fails(bundle); c.at(p.rows[i].best.point) < 100*tolerance {
				return true
			}
		}
		if open > 1 {
			return true
		}
	}
	live, victim, widest, score := 0, 0, 0.0, 0.0
	for agent, bundle := range p.holding {
		i := p.Types[agent]
		if gap := p.probe(i, bundle); gap > 0 {
			live++
			score += gap / p.rows[i].best.gap()
			if gap > widest {
				victim, widest = agent, gap
			}
		}
	}
	switch {
	case live == 0:
		return false
	case live == 1:
		p.forced = true
		return p.extend(p.Types[victim], p.fails(p.holding[victim]))
	case score < p.score:
		p.choice, p.victim, p.score = append(p.choice[:0], p.holding...), victim, score
	}
	return true
}
