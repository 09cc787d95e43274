package allocate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/certify-fair/certify/fair"
)

// Options tunes a rule. The zero value works for every rule but faithful.
type Options struct {
	// Seed is the randomness of mossel-tamuz. No other rule reads it.
	Seed uint64
	// Workers is the most goroutines that work at once; 0 means one for each processor.
	// No result depends on it.
	Workers int
	// Fractional is the allocation that the rule faithful rounds. No other rule reads it.
	Fractional fair.Fractional
	// Progress, if not nil, is told that done of the total steps of a phase are finished.
	// It may be called from any goroutine, but never from two at once.
	Progress func(phase string, done, total int)
}

// A Result is a lottery with the claims that its rule guarantees for this instance.
type Result struct {
	Lottery fair.Lottery
	Claims  []fair.Claim
}

// A Rule is a way to allocate, with what it guarantees. Get one from [Rules], [Lookup]
// or [Default]. Rules are safe for concurrent use.
type Rule struct {
	name, summary string
	guarantees    guarantees
	// size, if not nil, says what the rule needs when n agents and m items do not suit it.
	size func(n, m int) (need string)
	run  runner
}

// guarantees lists a rule's claims for each kind of instance that it is for.
type guarantees map[fair.Kind][]string

func forGoodsOrChores(claims ...string) guarantees {
	return guarantees{fair.Goods: claims, fair.Chores: claims}
}

// A runner gets a valid instance that fits its rule. Where a guarantee has a parameter,
// stated maps its declared text to its text for this instance.
type runner func(ctx context.Context, in *fair.Instance, opts Options) (lottery fair.Lottery, stated map[string]string, err error)

// fixed is the runner of a rule whose guarantees have no parameter.
func fixed(run func(context.Context, *fair.Instance, Options) (fair.Lottery, error)) runner {
	return func(ctx context.Context, in *fair.Instance, opts Options) (fair.Lottery, map[string]string, error) {
		lottery, err := run(ctx, in, opts)
		return lottery, nil, err
	}
}

// Rules returns every rule.
func Rules() []Rule {
	return []Rule{
		bobwRule, bobwPORule, uniformRule, faithfulRule, eatingRule, nashRule,
		envyCycleRule, cutAndChooseRule, nashMatchingRule, mosselTamuzRule, mmsRule, bagFillingRule,
		roundRobinRule, sesquiRule, efficientChoresRule, firstFitRule,
	}
}

// Lookup returns the rule with this name, in any letter case.
func Lookup(name string) (Rule, error) {
	var names []string
	for _, r := range Rules() {
		if strings.EqualFold(r.name, name) {
			return r, nil
		}
		names = append(names, r.name)
	}
	return Rule{}, fmt.Errorf("unknown rule %q; the rules are %s", name, strings.Join(names, ", "))
}

// Default returns the rule to use for a valid instance when none is named: bobw for
// goods, and round-robin for chores and mixed values.
func Default(in *fair.Instance) Rule {
	if in.Kind() == fair.Goods {
		return bobwRule
	}
	return roundRobinRule
}

// Name returns the name by which [Lookup] finds the rule.
func (r Rule) Name() string { return r.name }

// Summary says in one line how the rule works.
func (r Rule) Summary() string { return r.summary }

// Guarantees returns the claims that the rule meets on every instance of this kind that
// it fits, or nil if it is not for the kind. Two of them have a parameter that only
// [Rule.Run] can fill in, and so are not claims as they stand: "r-MMS" of the rule mms
// and "support <= f+1" of the rule faithful.
func (r Rule) Guarantees(kind fair.Kind) []string { return slices.Clone(r.guarantees[kind]) }

// Fits reports why the rule is not for this instance, if it is not, and names a rule
// that is. An instance whose values are all 0 counts as goods and as chores.
func (r Rule) Fits(in *fair.Instance) error {
	_, err := r.guaranteesFor(in)
	return err
}

// Run applies the rule. If ctx ends first, the error wraps the context's.
func (r Rule) Run(ctx context.Context, in *fair.Instance, opts Options) (Result, error) {
	declared, err := r.guaranteesFor(in)
	if err != nil {
		return Result{}, err
	}
	if opts.Workers < 0 {
		return Result{}, fmt.Errorf("%d workers: give a positive number, or 0 for one for each processor", opts.Workers)
	}
	result, err := r.apply(ctx, in, opts, declared)
	if err != nil {
		return Result{}, fmt.Errorf("rule %s: %w", r.name, err)
	}
	return result, nil
}

func (r Rule) apply(ctx context.Context, in *fair.Instance, opts Options, declared []string) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	lottery, stated, err := r.run(ctx, in, opts)
	if err != nil {
		return Result{}, err
	}
	texts := slices.Clone(declared)
	for k, text := range texts {
		if filled, ok := stated[text]; ok {
			texts[k] = filled
		}
	}
	claims, err := fair.ParseClaims(texts...)
	return Result{Lottery: lottery, Claims: claims}, err
}

// guaranteesFor returns the declared claims for an instance that fits.
func (r Rule) guaranteesFor(in *fair.Instance) ([]string, error) {
	if r.run == nil {
		return nil, errors.New("the zero Rule is no rule; get one from Rules, Lookup or Default")
	}
	if in == nil {
		return nil, errors.New("the instance is nil")
	}
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if err := in.Require("rule " + r.name); err != nil {
		return nil, err
	}
	kind := in.Kind()
	declared := r.guarantees[kind]
	if declared == nil && !slices.ContainsFunc(in.Values, valuesSomething) {
		declared = r.guarantees[fair.Chores]
	}
	if declared == nil {
		return nil, fmt.Errorf("rule %s is for %s, and this is an instance of %s; rule %s fits it",
			r.name, r.kinds(), kindName(kind), Default(in).name)
	}
	if r.size != nil {
		if need := r.size(in.N(), in.M()); need != "" {
			return nil, fmt.Errorf("rule %s needs %s, and this instance has n = %d agents and m = %d items; rule %s fits it",
				r.name, need, in.N(), in.M(), Default(in).name)
		}
	}
	return declared, nil
}

// kinds names the kinds that the rule is for.
func (r Rule) kinds() string {
	var names []string
	for _, kind := range []fair.Kind{fair.Goods, fair.Chores, fair.Mixed} {
		if r.guarantees[kind] != nil {
			names = append(names, kindName(kind))
		}
	}
	return strings.Join(names, " or ")
}

func kindName(kind fair.Kind) string {
	if kind == fair.Mixed {
		return "mixed values"
	}
	return kind.String()
}
