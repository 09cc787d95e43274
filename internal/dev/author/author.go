// Package author writes random definitions, and small instances to read them on, for the tests of each reading of the language.
package author

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// An Author writes random definitions. Many break a symmetry or a scale, and some have no value for some instances.
type Author struct {
	*rand.Rand
	Linear bool // no product of values, and seldom an error
	names  int
}

// New returns an author whose work depends only on the seed.
func New(seed uint64) *Author { return &Author{Rand: rand.New(rand.NewPCG(seed, seed))} }

// variables has those of each type that an expression may use.
type variables struct {
	agents, items, sets, allocations, numbers []string
	hasRatio                                  bool
}

// Pick returns one of some texts.
func (a *Author) Pick(options ...string) string { return options[a.IntN(len(options))] }

// oneOf works out just one of some expressions. The first half are the likelier.
func (a *Author) oneOf(options ...func() string) string {
	return options[min(a.IntN(len(options)), a.IntN(len(options)))]()
}

func (a *Author) fresh(prefix string) string {
	a.names++
	return fmt.Sprint(prefix, a.names)
}

func (a *Author) agent(c variables) string {
	if len(c.agents) == 0 || a.IntN(14) == 0 {
		return a.Pick(append([]string{"0", "n - 1", "-1", "min(N)"}, fmt.Sprintf("(%s + 1) %% n", a.Pick(append(c.agents, "0")...)))...)
	}
	return c.agents[max(a.IntN(len(c.agents)), 0)*a.IntN(2)]
}

func (a *Author) set(c variables, depth int) string {
	own := slices.Concat(c.sets, c.sets, []string{"M"})
	for _, allocation := range c.allocations {
		own = append(own, allocation+"["+a.agent(c)+"]", allocation+"["+a.Pick(append(c.agents, a.agent(c))...)+"]", allocation+"["+a.agent(c)+"]")
	}
	for _, item := range c.items {
		own = append(own, "{"+item+"}")
	}
	if depth <= 0 {
		return a.Pick(own...)
	}
	return a.oneOf(
		func() string { return a.Pick(own...) },
		func() string {
			return "(" + a.set(c, depth-1) + a.Pick(" - ", " - ", " | ", " & ", " ^ ") + a.set(c, depth-1) + ")"
		},
		func() string { return a.Pick(own...) },
		func() string {
			g := a.fresh("g")
			return fmt.Sprintf("{%s for %s in %s if %s}", g, g, a.set(c, depth-1), a.Pick(g+" in "+a.set(c, 0), g+" % 2 == 0", g+" < m - 1", g+" != "+a.Pick(append(c.items, "0")...)))
		},
		func() string {
			return fmt.Sprintf("(%s if %s else %s)", a.set(c, 0), a.Pick("goods", "chores", "len("+a.set(c, 0)+") > 1"), a.set(c, 0))
		},
		func() string {
			return a.Pick("{0}", "(M - M)", "unallocated("+a.Pick(append(c.allocations, "(M, M)")...)+")")
		},
	)
}

// clauses returns those of a generator, and the variables within it.
func (a *Author) clauses(c variables, depth int) (string, variables) {
	var text []string
	for range 1 + a.IntN(3)/2 {
		name := a.fresh("x")
		switch sort := a.IntN(20); {
		case sort < 7:
			text, c.agents = append(text, "for "+name+" in "+a.Pick("N", "N", "range(n)", "N - {"+a.Pick(append(c.agents, "0")...)+"}")), append(slices.Clip(c.agents), name)
		case sort < 14:
			text, c.items = append(text, "for "+name+" in "+a.Pick(a.set(c, 1), a.set(c, 0), "M", "range(m)")), append(slices.Clip(c.items), name)
		case sort < 18 || depth < 2:
			over := a.Pick("subsets("+a.set(c, 0)+")", "subsets("+a.set(c, 0)+", "+a.Pick("1", "2")+")", a.Pick(append(c.allocations, "(M, M - {0})")...))
			text, c.sets = append(text, "for "+name+" in "+over), append(slices.Clip(c.sets), name)
		case sort < 19:
			text, c.allocations = append(text, "for "+name+" in partitions(M, n)"), append(slices.Clip(c.allocations), name)
		default:
			text = append(text, "for "+name+" in permutations(N)")
			c.agents = append(slices.Clip(c.agents), name+"["+a.Pick(append(c.agents, "0")...)+"]")
		}
	}
	if a.IntN(3) == 0 {
		text = append(text, "if "+a.condition(c, depth-2))
	}
	return strings.Join(text, " "), c
}

func (a *Author) constant(c variables) string {
	if c.hasRatio && a.IntN(3) == 0 {
		return "r"
	}
	return a.Pick("2", "0.5", "2 / 3", "n", "(n - 1)", "w["+a.agent(c)+"]", "len("+a.set(c, 0)+")", "-1", "ceil(m / n)", "2 ** 2", "floor(2.5)", "(m % 2)")
}

func (a *Author) number(c variables, depth int) string {
	worth := func() string { return fmt.Sprintf("v(%s, %s)", a.agent(c), a.set(c, a.IntN(2))) }
	if depth <= 0 {
		return a.Pick(append(c.numbers, worth(), worth(), worth(), worth(), worth(), a.Pick("0", "0", "1", "1.5"))...)
	}
	part := func() string { return a.number(c, depth-1) }
	gathered := func(words ...string) string {
		clauses, inner := a.clauses(c, depth)
		return fmt.Sprintf("%s(%s %s)", a.Pick(words...), a.number(inner, depth-2), clauses)
	}
	options := []func() string{
		worth,
		func() string { return a.constant(c) + " * " + part() },
		func() string { return "(" + part() + a.Pick(" + ", " - ") + part() + ")" },
		func() string { return gathered("sum") },
		func() string { return a.Pick("min(", "max(") + part() + ", " + part() + ")" },
		func() string { return a.Pick("PS(", "MMS(", "_share(") + a.agent(c) + ")" },
		func() string { return gathered("min", "max") },
		func() string {
			set, guard := a.set(c, 1), a.Pick("%s", "not %s", "len(%s) > 0", "len(%s) == 0", "len(%s) >= 0", "len(%s) > 1")
			return fmt.Sprintf("(min(v(%s, {x_}) for x_ in %s) if "+guard+" else %s)", a.agent(c), set, a.Pick(set, set, a.set(c, 1)), part())
		},
		func() string { return "(" + part() + " if " + a.condition(c, depth-2) + " else " + part() + ")" },
		func() string { return a.Pick("abs(", "-(", "_twice(") + part() + ")" },
		func() string {
			return part() + " / " + a.constant(variables{sets: c.sets, allocations: c.allocations, agents: c.agents})
		},
		func() string { return "(" + a.condition(c, depth-2) + ")" + " * 1" },
	}
	if !a.Linear {
		options = slices.Insert(options, 3,
			func() string { return "(" + part() + a.Pick(" * ", " * ", " / ", " % ") + part() + ")" },
			func() string {
				return a.Pick(gathered("prod"), "floor("+part()+")", "ceil("+part()+")", "("+part()+") ** 2")
			})
	}
	return a.oneOf(options...)
}

func (a *Author) condition(c variables, depth int) string {
	compared := func() string {
		return a.number(c, min(depth-1, a.IntN(3))) + a.Pick(" >= ", " >= ", " >= ", " <= ", " > ", " < ", " == ", " != ") + a.number(c, min(depth, a.IntN(3)))
	}
	if depth <= 0 {
		return compared()
	}
	gathered := func() string {
		clauses, inner := a.clauses(c, depth)
		return fmt.Sprintf("%s(%s %s)", a.Pick("all", "all", "any"), a.condition(inner, depth-1), clauses)
	}
	return a.oneOf(
		gathered, compared, gathered,
		func() string {
			return "(" + a.condition(c, depth-1) + a.Pick(" and ", " or ", " or ") + a.condition(c, depth-1) + ")"
		},
		func() string {
			if len(c.allocations) == 0 {
				return compared()
			}
			ratio := map[bool]string{true: ", r"}[c.hasRatio]
			return fmt.Sprintf(a.Pick("EF1(%s, %s"+ratio+")", "EFX(%s, %s)", "Prop1(%s, %s)", "PMMS(%s, %s"+ratio+")", "EQ1(%s, %s)"), a.agent(c), a.Pick(c.allocations...))
		},
		func() string { return "(not " + a.condition(c, depth-1) + ")" },
		func() string { return a.set(c, 1) + a.Pick(" <= ", " == ", " < ", " != ", " >= ") + a.set(c, 0) },
		func() string {
			return a.number(c, 0) + " <= " + a.number(c, 1) + a.Pick(" <= ", " < ") + a.number(c, 0)
		},
		func() string { return "len(" + a.set(c, 1) + ")" + a.Pick(" <= 1", " > 0", " >= "+a.constant(c)) },
		func() string {
			return "(" + a.condition(c, depth-1) + " if " + a.condition(c, 0) + " else " + a.condition(c, depth-1) + ")"
		},
		func() string {
			return a.Pick(append(c.allocations, "(M,)")...) + a.Pick(" == ", " != ") + a.Pick(append(c.allocations, "(M, M - M)")...)
		},
	)
}

// Helpers has the functions that a definition may call.
const Helpers = `
def _share(k):
    return max(v(k, {g}) for g in M) if m > 0 else 0

def _twice(x, times=2):
    return x * times
`

// definition returns a function of some name, and a claim or an assumption that names it.
func (a *Author) definition(name, parameters string) (text, claim string) {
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
		text += "    P = " + a.Pick("subsets(M, 1)", "partitions(M, n)", "permutations(N)", "range(1, m)") + "\n"
		text, c.numbers = text+"    u = v(0, M) * len(P) / 4\n", append(c.numbers, "u")
	}
	body := a.condition
	if parameters == "i" {
		body = a.number
	}
	if claim = name; c.hasRatio || parameters == "i" {
		claim = a.Pick("", "1/2-", "3/2-", "2/3-") + name
	}
	return text + "    return " + body(c, 1+a.IntN(3)) + "\n", claim
}

// Notion returns a function of some name, and a claim that names it.
func (a *Author) Notion(name string) (text, claim string) {
	return a.definition(name, a.Pick("i, A", "i, A", "i, A", "i, A, r=1", "i, A, r=1", "A", "A, r=1", "i"))
}

// Assumption returns a condition on the instance.
func (a *Author) Assumption(name string) string {
	text, _ := a.definition(name, "")
	return text
}

// Scaled returns a notion whose ratio is only a factor of what is owed.
func (a *Author) Scaled(name string) string {
	clauses, inner := a.clauses(variables{agents: []string{"i"}, allocations: []string{"A"}}, 1)
	owed := func() string { return fmt.Sprintf("v(i, A[i]) >= r * v(i, %s)", a.set(inner, 1)) }
	return fmt.Sprintf("def %s(i, A, r=1):\n    return %s(%s %s %s %s)\n", name, a.Pick("all", "any"), owed(), a.Pick("and", "or"), owed(), clauses)
}
