package language

import (
	"errors"
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
	"github.com/certify-fair/certify/rational"
)

// begin binds the parameters for a view.
func (p *program) begin(v notion.View) (*unfolding, *frame) {
	bundles := make([]datum, len(v.Bundles))
	for k, bundle := range v.Bundles {
		if bundles[k].set = bundle; !slices.IsSorted(bundle) {
			bundles[k].set = slices.Sorted(slices.Values(bundle))
		}
	}
	ratio := datum{number: v.Ratio}
	if p.scaled || p.noRatio {
		ratio = wholeNumber(1)
	}
	var f *frame
	return &unfolding{program: p, Setting: v.Setting}, f.with(p.ratio, ratio).with(p.allocation, datum{tuple: bundles}).with(p.agent, wholeNumber(v.Agent))
}

func (p *program) statement(v notion.View) notion.Formula {
	if v.Ratio == nil && !p.scaled && !p.noRatio {
		return notion.Fault{Err: errors.New("the definition uses its ratio other than as a factor of what is owed, so that must be a fraction; take one nearby")}
	}
	u, f := p.begin(v)
	return u.formula(p.condition, f)
}

func (p *program) shareTerm(v notion.View) notion.Term {
	u, f := p.begin(v)
	return u.term(p.share, f)
}

// formula unfolds a condition. An error stands where it arises, since a reading may never come there.
func (u *unfolding) formula(n *node, f *frame) (result notion.Formula) {
	if err := u.try(func() { result = u.unfoldFormula(n, f) }); err != nil {
		return notion.Fault{Err: err}
	}
	return result
}

// term unfolds a number, likewise.
func (u *unfolding) term(n *node, f *frame) (result notion.Term) {
	if err := u.try(func() { result = u.unfoldTerm(n, f) }); err != nil {
		return notion.Fault{Err: err}
	}
	return result
}

func pair(first, second notion.Formula) func(func(notion.Formula) bool) {
	return func(yield func(notion.Formula) bool) { _ = yield(first) && yield(second) }
}

func (u *unfolding) unfoldFormula(n *node, f *frame) notion.Formula {
	if !n.dependent {
		return notion.Constant(u.constant(n, f).truth)
	}
	u.hold(n.at, 1)
	switch n.op {
	case opSlot:
		return f.lookup(n.slot).formula
	case opLet:
		inner, check := u.bind(n, f)
		if check == nil {
			return u.unfoldFormula(n.operands[1], inner)
		}
		return notion.If{Condition: check, Then: u.formula(n.operands[1], inner)}
	case opChoice:
		if !n.operands[0].dependent {
			return u.unfoldFormula(u.branch(n, f), f)
		}
		condition := u.unfoldFormula(n.operands[0], f)
		then := notion.If{Condition: condition, Then: u.formula(n.operands[1], f)}
		return notion.All(pair(then, notion.If{Condition: notion.Not{Formula: condition}, Then: u.formula(n.operands[2], f)}))
	case opAtLeast:
		return notion.Comparison{Gets: u.unfoldTerm(n.operands[0], f), Against: u.unfoldTerm(n.operands[1], f), Scaled: n.scaled || u.noRatio}
	case opNot:
		return notion.Not{Formula: u.unfoldFormula(n.operands[0], f)}
	}
	return u.junction(n, n.clauses, f)
}

// branch returns the branch of a choice whose condition does not depend on the values.
func (u *unfolding) branch(n *node, f *frame) *node {
	if u.constant(n.operands[0], f).truth {
		return n.operands[1]
	}
	return n.operands[2]
}

// bind returns the frame of a binding. If its value depends on the values and may be
// an error, it also returns a formula that reads the value, and is then true.
func (u *unfolding) bind(n *node, f *frame) (inner *frame, check notion.Formula) {
	var value datum
	switch bound := n.operands[0]; {
	case !bound.dependent:
		return f.with(n.slot, u.constant(bound, f)), nil
	case bound.sort == truth:
		value.formula = u.unfoldFormula(bound, f)
		check = notion.Any(pair(value.formula, notion.Constant(true)))
	default:
		value.term = &notion.Once{Term: u.unfoldTerm(bound, f)}
		check = notion.Any(pair(notion.Comparison{Gets: value.term, Against: notion.Sum{}}, notion.Constant(true)))
	}
	if !n.operands[0].mayFault {
		check = nil
	}
	return f.with(n.slot, value), check
}

// untilGuard splits clauses before the first guard that depends on the values.
func untilGuard(clauses []clause) (concrete, rest []clause) {
	k := slices.IndexFunc(clauses, func(c clause) bool { return c.dependent })
	if k < 0 {
		return clauses, nil
	}
	return clauses[:k], clauses[k:]
}

// lazily calls visit in each frame of some clauses, and then fault if that ends in an error.
func (u *unfolding) lazily(clauses []clause, f *frame, visit func(*frame) bool, fault func(notion.Fault) bool) (goOn bool) {
	held := u.held
	err := u.try(func() { goOn = u.through(clauses, f, visit) })
	if u.held = held; err != nil {
		return fault(notion.Fault{Err: err})
	}
	return goOn
}

// junction unfolds all or any, from some clauses on.
func (u *unfolding) junction(n *node, clauses []clause, f *frame) notion.Formula {
	concrete, rest := untilGuard(clauses)
	decisive := notion.Constant(n.op == opAny) // Nothing after it is unfolded.
	parts := func(yield func(notion.Formula) bool) {
		u.lazily(concrete, f, func(f *frame) bool {
			if rest == nil {
				return !slices.ContainsFunc(n.operands, func(operand *node) bool {
					part := u.formula(operand, f)
					return !yield(part) || part == decisive
				})
			}
			condition, then := u.formula(rest[0].node, f), u.junction(n, rest[1:], f)
			if n.op == opAll {
				return yield(notion.If{Condition: condition, Then: then})
			}
			return yield(notion.All(pair(condition, then)))
		}, func(fault notion.Fault) bool { return yield(fault) })
	}
	if n.op == opAll {
		return notion.All(parts)
	}
	return notion.Any(parts)
}

// options yields the members of a gathering from some clauses on, each with the guards before it.
func (u *unfolding) options(n *node, clauses []clause, f *frame, guards notion.Formula, yield func(notion.Option) bool) bool {
	concrete, rest := untilGuard(clauses)
	return u.lazily(concrete, f, func(f *frame) bool {
		if rest == nil {
			return !slices.ContainsFunc(n.operands, func(operand *node) bool { return !yield(notion.Option{If: guards, Term: u.term(operand, f)}) })
		}
		condition := u.formula(rest[0].node, f)
		if guards != nil {
			condition = notion.All(pair(guards, condition))
		}
		return u.options(n, rest[1:], f, condition, yield)
	}, func(fault notion.Fault) bool { return yield(notion.Option{If: guards, Term: fault}) })
}

func (u *unfolding) unfoldTerm(n *node, f *frame) notion.Term {
	if !n.dependent {
		return notion.Number{Value: u.constant(n, f).number}
	}
	u.hold(n.at, 1)
	switch n.op {
	case opSlot:
		return f.lookup(n.slot).term
	case opLet:
		inner, check := u.bind(n, f)
		if check == nil {
			return u.unfoldTerm(n.operands[1], inner)
		}
		return notion.Choice{If: check, Then: u.term(n.operands[1], inner), Else: notion.Sum{}}
	case opFixed:
		term := func() notion.Term { return u.term(n.operands[1], f) }
		return notion.Fixed{Name: n.name, Argument: u.whole(n.operands[0], f), Term: term, MayFault: n.mayFault}
	case opChoice:
		if !n.operands[0].dependent {
			return u.unfoldTerm(u.branch(n, f), f)
		}
		return notion.Choice{If: u.unfoldFormula(n.operands[0], f), Then: u.term(n.operands[1], f), Else: u.term(n.operands[2], f)}
	case opWorth:
		return u.worth(n, f)
	case opMin, opMax:
		options := func(yield func(notion.Option) bool) { u.options(n, n.clauses, f, nil, yield) }
		extreme := notion.Extreme{Options: options, Greatest: n.op == opMax}
		if n.mayFault {
			extreme.Empty = u.empty(n)
		}
		return extreme
	case opSum, opProduct:
		return u.total(n, f)
	}
	terms := make([]notion.Term, len(n.operands))
	for k, operand := range n.operands {
		terms[k] = u.unfoldTerm(operand, f)
	}
	return u.operation(n, terms)
}

func (u *unfolding) worth(n *node, f *frame) notion.Term {
	agent, bundle := u.position(n.operands[0], f, len(u.Agents)), u.constant(n.operands[1], f).set
	if len(bundle) > 0 && (bundle[0] < 0 || bundle[len(bundle)-1] >= len(u.Items)) {
		u.undefined(n.operands[1].at, "this set has a member that is no item, as there are only %d; they are numbered from 0", len(u.Items))
	}
	return notion.Worth{Agent: agent, Bundle: bundle}
}

// operation is linear if it can be.
func (u *unfolding) operation(n *node, terms []notion.Term) notion.Term {
	first, firstIsNumber := terms[0].(notion.Number)
	last, lastIsNumber := terms[len(terms)-1].(notion.Number)
	switch {
	case n.op == opAdd:
		return notion.Sum(terms)
	case n.op == opMultiply && firstIsNumber:
		return multiple(first.Value, terms[1])
	case n.op == opMultiply && lastIsNumber:
		return multiple(last.Value, terms[0])
	case n.op == opDivide && lastIsNumber:
		return multiple(u.calculate(n, smallNumbers[1], last.Value), terms[0])
	}
	return notion.Operation{Terms: terms, Apply: func(values []*big.Rat) (result *big.Rat, err error) {
		err = u.try(func() {
			if result = values[0]; n.op == opFloor {
				result = u.calculate(n, result)
			}
			for _, value := range values[1:] {
				result = u.calculate(n, result, value)
			}
		})
		return result, err
	}}
}

func multiple(factor *big.Rat, term notion.Term) notion.Term {
	if rational.Cmp(factor, smallNumbers[1]) == 0 {
		return term
	}
	return notion.Multiple{Factor: factor, Term: term}
}

// total unfolds a sum or a product. A member under a guard that fails changes nothing.
func (u *unfolding) total(n *node, f *frame) notion.Term {
	neutral := notion.Number{Value: ofNothing[n.op].number}
	terms, words := []notion.Term{neutral}, 0
	before := u.held
	u.options(n, n.clauses, f, nil, func(o notion.Option) bool {
		if o.If != nil {
			o.Term = notion.Choice{If: o.If, Then: o.Term, Else: neutral}
		}
		terms, words = append(terms, o.Term), words+1+u.held-before
		_, isFault := o.Term.(notion.Fault)
		return words <= maxHeld && !isFault
	})
	if u.hold(n.at, words); n.op == opSum {
		return notion.Sum(terms[1:])
	}
	return u.operation(n, terms)
}
