package notion

import "slices"

// A measure is what a bundle counts for, on one side of a comparison between two agents.
type measure func(bundle []int) Term

// envied is her value for the other's bundle, brought to her own entitlement.
func (v View) envied(other int) measure {
	relative := v.relative(other)
	return func(bundle []int) Term { return times(relative, v.enviable(bundle)) }
}

// enjoyed is the other's own value for that bundle, brought to her entitlement.
func (v View) enjoyed(other int) measure {
	relative := v.relative(other)
	return func(bundle []int) Term { return times(relative, Worth{Agent: other, Bundle: bundle}) }
}

// upToOne says that her bundle matches the other's as it is, or after one item
// leaves one of the two. Losing a good, or keeping a chore, never helps her.
func (v View) upToOne(other int, theirs measure) Formula {
	bundle := v.Bundles[other]
	lightened := greatestOver(lessAtMostOne(v.mine()), v.worth)
	reduced := leastOver(lessAtMostOne(bundle), theirs)
	switch v.Kind {
	case Goods:
		return v.owes(v.own(), reduced)
	case Chores:
		return v.owes(lightened, theirs(bundle))
	}
	relief := minus(lightened, v.own())
	return v.owes(v.own(), leastOver(slices.Values([]Term{reduced, minus(theirs(bundle), relief)}), itself))
}

// upToAny says that her bundle matches the other's after any one item that counts
// leaves it (goods) or leaves hers (chores).
func (v View) upToAny(other int, theirs measure, counts func(item int) Formula) Formula {
	bundle := v.Bundles[other]
	if v.Kind == Chores {
		return forAll(slices.Values(v.mine()), func(j int) Formula {
			return If{counts(j), v.owes(v.worth(without(v.mine(), j)), theirs(bundle))}
		})
	}
	return forAll(slices.Values(bundle), func(j int) Formula {
		return If{counts(j), v.owes(v.own(), theirs(without(bundle, j)))}
	})
}

func everyItem(int) Formula { return Constant(true) }

const (
	othersBundle = "the value to them of {other}'s bundle"
	othersValue  = "the value to {other} of {other}'s bundle"
)

// sides are the same for every kind.
func sides(gets, against string) func(Kind) Sides {
	return func(Kind) Sides { return Sides{gets, against} }
}

// sidesLessOne are those of a comparison from which one item is removed.
func sidesLessOne(against string) func(Kind) Sides {
	return func(kind Kind) Sides {
		switch kind {
		case Goods:
			return Sides{"", against + " less one item"}
		case Chores:
			return Sides{" with one chore less", against}
		}
		return Sides{"", against + ", with one item gone from one of the two"}
	}
}

// sidesOneOff are those of a comparison with the PS in which her bundle changes by one item.
func sidesOneOff(kind Kind) Sides {
	switch kind {
	case Goods:
		return Sides{" with one more item", "their PS"}
	case Chores:
		return Sides{" with one chore less", "their PS"}
	}
	return Sides{" with one item more or less", "their PS"}
}
