package written

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
)

// terms writes the entitlements, and the limits that differ from their defaults.
func (w *writer) terms(in *fair.Instance) {
	if in.Has(fair.FeatureEntitlements) {
		w.key("entitlements")
		w.inline(in.N(), func(i int) { w.number(in.Entitlements[i]) })
	}
	if !in.Has(fair.FeatureLimits) {
		return
	}
	b, plain := in.Bounds(), (&fair.Instance{Agents: in.Agents, Items: in.Items, Values: in.Values}).Bounds()
	if in.Kind() != fair.Goods {
		plain.ItemMinimums = b.ItemCapacities
	}
	w.counts("agent_capacities", b.AgentCapacities, plain.AgentCapacities)
	w.counts("agent_minimums", b.AgentMinimums, plain.AgentMinimums)
	w.counts("item_capacities", b.ItemCapacities, plain.ItemCapacities)
	w.counts("item_minimums", b.ItemMinimums, plain.ItemMinimums)
	w.conflicts("agent_conflicts", w.agents, b.AgentConflicts)
	w.conflicts("item_conflicts", w.items, b.ItemConflicts)
}

func (w *writer) counts(key string, counts, defaults []int) {
	if slices.Equal(counts, defaults) {
		return
	}
	w.key(key)
	w.inline(len(counts), func(k int) {
		if counts[k] == fair.NoLimit {
			w.put("null")
		} else {
			w.put(strconv.Itoa(counts[k]))
		}
	})
}

// conflicts writes a line for each name that has any.
func (w *writer) conflicts(key string, names []string, lists [][]int) {
	var having []int
	for k, list := range lists {
		if len(list) > 0 {
			having = append(having, k)
		}
	}
	if len(having) == 0 {
		return
	}
	w.key(key)
	w.block("{", "}", "  ", len(having), func(line int) {
		k := having[line]
		w.itemList(names[k], lists[k])
	})
}

// term reads the entitlements or one of the limits, and refuses any other key.
func (r *reader) term(key jsonscan.Token) (err error) {
	in := r.doc.Instance
	if key.Text() == "entitlements" {
		in.Entitlements, err = listOf(r, in.N(), "agent", r.number)
		return err
	}
	if in.Limits == nil {
		in.Limits = &fair.Limits{}
	}
	switch l := in.Limits; key.Text() {
	case "agent_capacities":
		l.AgentCapacities, err = listOf(r, in.N(), "agent", r.count)
	case "agent_minimums":
		l.AgentMinimums, err = listOf(r, in.N(), "agent", r.count)
	case "item_capacities":
		l.ItemCapacities, err = listOf(r, in.M(), "item", r.count)
	case "item_minimums":
		l.ItemMinimums, err = listOf(r, in.M(), "item", r.count)
	case "agent_conflicts":
		l.AgentConflicts, err = r.itemLists("agent", in.Agents, r.agents)
	case "item_conflicts":
		l.ItemConflicts, err = r.itemLists("item", in.Items, r.items)
	default:
		err = r.unknown(key)
	}
	return err
}

// count reads a limit. Null is none.
func (r *reader) count() (int, error) {
	if r.Peek() == 'n' {
		return fair.NoLimit, r.Skip(1)
	}
	at := r.Here()
	x, err := r.number()
	if err != nil {
		return 0, err
	}
	if !IsCount(x) {
		return 0, r.Failf(at, "a limit is a whole number from 0 to %d", MaxCount)
	}
	return int(x.Num().Int64()), nil
}

// IsCount accepts the numbers that a capacity or a minimum can be.
func IsCount(x *big.Rat) bool {
	return x.IsInt() && x.Sign() >= 0 && x.Num().IsInt64() && x.Num().Int64() <= MaxCount
}
