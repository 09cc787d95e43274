package counterexamples

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// An author writes random definitions. Many break a symmetry or a scale, and some have no value for some instances.
type author struct {
	*rand.Rand
	linear bool // no product of values, and seldom an error
	names  int
}

// variables has those of each type that an expression may use.
type variables struct {
	agents, items, sets, allocations, numbers []string
	hasRatio                                  bool
}

func (a *author) pick(options ...string) string { return options[a.IntN(len(options))] }

// oneOf works out just one of some expressions. The first half are the likelier.
func (a *author) oneOf(options ...func() string) string {
	return options[min(a.IntN(len(options)), a.IntN(len(options)))]()
}

func (a *author) fresh(prefix string) string {
	a.names++
	return fmt.Sprint(prefix, a.names)
}

func (a *author) agent(c variables) string {
	if len(c.agents) == 0 || a.IntN(14) == 0 {
		return a.pick(append([]string{"0", "n - 1", "-1", "min(N)"}, fmt.Sprintf("(%s + 1) %% n", a.pick(append(c.agents, "0")...)))...)
	}
	return c.agents[max(a.IntN(len(c.agents)), 0)*a.IntN(2)]
}

func (a *author) set(c variables, depth int) string {
	own := slices.Concat(c.sets, c.sets, []string{"M"})
	for _, allocation := range c.allocations {
		own = append(own, allocation+"["+a.agent(c)+"]", allocation+"["+a.pick(append(c.agents, a.agent(c))...)+"]", allocation+"["+a.agent(c)+"]")
	}
	for _, item := range c.items {
		own = append(own, "{"+item+"}")
	}
	if depth <= 0 {
		return a.pick(own...)
	}
	return a.oneOf(
		func() string { return a.pick(own...) },
		func() string {
			return "(" + a.set(c, depth-1) + a.pick(" - ", " - ", " | ", " & ", " ^ ") + a.set(c, depth-1) + ")"
		},
		func() string { return a.pick(own...) },
		func() string {
			g := a.fresh("g")
			return fmt.Sprintf("{%s for %s in %s if %s}", g, g, a.set(c, depth-1), a.pick(g+" in "+a.set(c, 0), g+" % 2 == 0", g+" < m - 1", g+" != "+a.pick(append(c.items, "0")...)))
		},
		func() string {
			return fmt.Sprintf("(%s if %s else %s)", a.set(c, 0), a.pick("goods", "chores", "len("+a.set(c, 0)+") > 1"), a.set(c, 0))
		},
		func() string {
			return a.pick("{0}", "(M - M)", "unallocated("+a.pick(append(c.allocations, "(M, M)")...)+")")
		},
	)
}

// clauses returns those of a generator, and the variables within it.
func (a *author) clauses(c variables, depth int) (string, variables) {
	var text []string
	for range 1 + a.IntN(3)/2 {
		name := a.fresh("x")
		switch sort := a.IntN(20); {
		case sort < 7:
			text, c.agents = append(text, "for "+name+" in "+a.pick("N", "N", "range(n)", "N - {"+a.pick(append(c.agents, "0")...)+"}")), append(slices.Clip(c.agents), name)
		case sort < 14:
			text, c.items = append(text, "for "+name+" in "+a.pick(a.set(c, 1), a.set(c, 0), "M", "range(m)")), append(slices.Clip(c.items), name)
		case sort < 18 || depth < 2:
			over := a.pick("subsets("+a.set(c, 0)+")", "subsets("+a.set(c, 0)+", "+a.pick("1", "2")+")", a.pick(append(c.allocations, "(M, M - {0})")...))
			text, c.sets = append(text, "for "+name+" in "+over), append(slices.Clip(c.sets), name)
		case sort < 19:
			text, c.allocations = append(text, "for "+name+" in partitions(M, n)"), append(slices.Clip(c.allocations), name)
		default:
			text = append(text, "for "+name+" in permutations(N)")
			c.agents = append(slices.Clip(c.agents), name+"["+a.pick(append(c.agents, "0")...)+"]")
		}
	}
	if a.IntN(3) == 0 {
		text = append(text, "if "+a.condition(c, depth-2))
	}
	return strings.Join(text, " "), c
}

func (a *author) constant(c variables) string {
	if c.hasRatio && a.IntN(3) == 0 {
		return "r"
	}
	return a.pick("2", "0.5", "2 / 3", "n", "(n - 1)", "w["+a.agent(c)+"]", "len("+a.set(c, 0)+")", "-1", "ceil(m / n)", "2 ** 2", "floor(2.5)", "(m % 2)")
}

func (a *author) number(c variables, depth int) string {
	worth := func() string { return fmt.Sprintf("v(%s, %s)", a.agent(c), a.set(c, a.IntN(2))) }
	if depth <= 0 {
		return a.pick(append(c.numbers, worth(), worth(), worth(), worth(), worth(), a.pick("0", "0", "1", "1.5"))...)
	}
	part := func() string { return a.number(c, depth-1) }
	gathered := func(words ...string) string {
		clauses, inner := a.clauses(c, depth)
		return fmt.Sprintf("%s(%s %s)", a.pick(words...), a.number(inner, depth-2), clauses)
	}
	options := []func() string{
		worth,
		func() string { return a.constant(c) + " * " + part() },
		func() string { return "(" + part() + a.pick(" + ", " - ") + part() + ")" },
		func() string { return gathered("sum") },
		func() string { return a.pick("min(", "max(") + part() + ", " + part() + ")" },
		func() string { return a.pick("PS(", "MMS(", "_share(") + a.agent(c) + ")" },
		func() string { return gathered("min", "max") },
		func() string {
			set, guard := a.set(c, 1), a.pick("%s", "not %s", "len(%s) > 0", "len(%s) == 0", "len(%s) >= 0", "len(%s) > 1")
			return fmt.Sprintf("(min(v(%s, {x_}) for x_ in %s) if "+guard+" else %s)", a.agent(c), set, a.pick(set, set, a.set(c, 1)), part())
		},
		func() string { return "(" + part() + " if " + a.condition(c, depth-2) + " else " + part() + ")" },
		func() string { return a.pick("abs(", "-(", "_twice(") + part() + ")" },
		func() string {
			return part() + " / " + a.constant(variables{sets: c.sets, allocations: c.allocations, agents: c.agents})
		},
		func() string { return "(" + a.condition(c, depth-2) + ")" + " * 1" },
	}
	if !a.linear {
		options = slices.Insert(options, 3,
			func() string { return "(" + part() + a.pick(" * ", " * ", " / ", " % ") + part() + ")" },
			func() string {
				return a.pick(gathered("prod"), "floor("+part()+")", "ceil("+part()+")", "("+part()+") ** 2")
			})
	}
	return a.oneOf(options...)
}

func (a *author) condition(c variables, depth int) string {
	compared := func() string {
		return a.number(c, min(depth-1, a.IntN(3))) + a.pick(" >= ", " >= ", " >= ", " <= ", " > ", " < ", " == ", " != ") + a.number(c, min(depth, a.IntN(3)))
	}
	if depth <= 0 {
		return compared()
	}
	gathered := func() string {
		clauses, inner := a.clauses(c, depth)
		return fmt.Sprintf("%s(%s %s)", a.pick("all", "all", "any"), a.condition(inner, depth-1), clauses)
	}
	return a.oneOf(
		gathered, compared, gathered,
		func() string {
			return "(" + a.condition(c, depth-1) + a.pick(" and ", " or ", " or ") + a.condition(c, depth-1) + ")"
		},
		func() string {
			if len(c.allocations) == 0 {
				return compared()
			}
			ratio := map[bool]string{true: ", r"}[c.hasRatio]
			return fmt.Sprintf(a.pick("EF1(%s, %s"+ratio+")", "EFX(%s, %s)", "Prop1(%s, %s)", "PMMS(%s, %s"+ratio+")", "EQ1(%s, %s)"), a.agent(c), a.pick(c.allocations...))
		},
		func() string { return "(not " + a.condition(c, depth-1) + ")" },
		func() string { return a.set(c, 1) + a.pick(" <= ", " == ", " < ", " != ", " >= ") + a.set(c, 0) },
		func() string {
			return a.number(c, 0) + " <= " + a.number(c, 1) + a.pick(" <= ", " < ") + a.number(c, 0)
		},
		func() string { return "len(" + a.set(c, 1) + ")" + a.pick(" <= 1", " > 0", " >= "+a.constant(c)) },
		func() string {
			return "(" + a.condition(c, depth-1) + " if " + a.condition(c, 0) + " else " + a.condition(c, depth-1) + ")"
		},
		func() string {
			return a.pick(append(c.allocations, "(M,)")...) + a.pick(" == ", " != ") + a.pick(append(c.allocations, "(M, M - M)")...)
		},
	)
}

const helpers = `
def _share(k):
    return max(v(k, {g}) for g in M) if m > 0 else 0

def _twice(x, times=2):
    return x * times
`

// definition returns a function of some name, and a claim or an assumption that names it.
func (a *author) definition(name, parameters string) (text, claim string) {
	c := variables{hasRatio: strings.Contains(parameters, "r")}
	if strings.HasPrefix(parameters, "i") {
		c.agents = []string{"i"}
	}
	if strings.Contains(parameters, "A") {
		c.allocations = []string{"A"}
	}
	text = fmt.Sprintf("def %s(%s):\n", name, parameters)
	if a.IntN(5) == 0 {
		text, c.numbers = text+"    t = "+a.number(c, 2)+"\n", []string{"t"}
	}
	if a.IntN(12) == 0 {
		text += "    P = " + a.pick("subsets(M, 1)", "partitions(M, n)", "permutations(N)", "range(1, m)") + "\n"
		text, c.numbers = text+"    u = v(0, M) * len(P) / 4\n", append(c.numbers, "u")
	}
	body := a.condition
	if parameters == "i" {
		body = a.number
	}
	if claim = name; c.hasRatio || parameters == "i" {
		claim = a.pick("", "1/2-", "3/2-", "2/3-") + name
	}
	return text + "    return " + body(c, 1+a.IntN(3)) + "\n", claim
}

func (a *author) notion(name string) (text, claim string) {
	return a.definition(name, a.pick("i, A", "i, A", "i, A", "i, A, r=1", "i, A, r=1", "A", "A, r=1", "i"))
}
