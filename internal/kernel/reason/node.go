package reason

import (
	"math/big"
	"slices"

	"github.com/certify-fair/certify/internal/kernel/notion"
)

// A Sort says what a node of a tree is.
type Sort int

// The sorts, by their numbers in a tree. The first two split a case, and are followed by the trees of its two parts.
const (
	Holding    Sort = iota // the Agent has the Item, or has not
	Value                  // the Bound holds, or does not
	Fails                  // the Claim is false for the Agent
	Weights                // the Terms sum to a row that cannot be met
	Trade                  // the Moves improve every allocation
	Renaming               // the swaps of Agents and Items map the case into one that is closed
	Limits                 // no allocation is feasible and complete
	Excluded               // other evidence rules out the one allocation
	Regrouping             // the epistemic Claim is false for the Agent, by the tree that follows
)

// A Node is a split or a reason, with the fields that its sort names.
type Node struct {
	Sort        Sort
	Agent, Item int
	Bound       notion.Bound
	Claim       int      // a position, or −1 for the maximised notion
	Choices     []uint64 // see [notion.Query]
	Terms       []Term
	Moves       []Move
	// Back counts the closed cases that come after the one that a renaming maps into.
	Back          int
	Agents, Items [][2]int
}

// A Term is a multiple of a row. See [Problem.Row] for the rows' numbers.
type Term struct {
	Row    int
	Manner Manner
	Weight *big.Int
}

// A Move hands an amount of an item from one agent to another. Under limits, the number of agents stands for nobody.
type Move struct {
	Item, From, To int
	Amount         *big.Int
}

// Limits on a tree.
const (
	MostValue       = 1 << 60 // of the size of a bound
	mostBounds      = 1 << 8  // in one case
	mostListed      = 1 << 12 // choices, terms, moves or swaps in one node
	mostNumberBytes = 1 << 13
)

// A Reader reads the nodes of a tree, in order. All its numbers are unsigned, in base 128, with the least digit first.
type Reader struct {
	rest      []byte
	n, m      int
	malformed bool
}

// NewReader returns a reader of a tree about a problem.
func (p *Problem) NewReader(tree []byte) *Reader {
	return &Reader{rest: tree, n: p.In.N(), m: p.In.M()}
}

// Next reads a node.
func (r *Reader) Next() (*Node, error) {
	node := &Node{Sort: Sort(r.below(int(Regrouping) + 1))}
	switch node.Sort {
	case Holding:
		node.Agent, node.Item = r.below(r.n), r.below(r.m)
	case Value:
		node.Bound = notion.Bound{Viewer: r.below(r.n), Holder: r.below(r.n), Sign: r.sign(), Least: r.sign() * int64(r.word(MostValue))}
	case Fails:
		node.Claim, node.Agent = r.below(1<<30)-1, r.below(r.n)
		node.Choices = list(r, func() uint64 { return r.word(1<<MostItems - 1) })
	case Weights:
		node.Terms = list(r, func() Term { return Term{r.below(1 << 30), Manner(r.below(int(Counted) + 1)), r.number()} })
	case Trade:
		node.Moves = list(r, func() Move { return Move{r.below(r.m), r.below(r.n + 1), r.below(r.n + 1), r.number()} })
	case Renaming:
		node.Back = r.below(1 << 30)
		node.Agents = list(r, func() [2]int { return [2]int{r.below(r.n), r.below(r.n)} })
		node.Items = list(r, func() [2]int { return [2]int{r.below(r.m), r.below(r.m)} })
	case Regrouping:
		node.Claim, node.Agent = r.below(1<<30)-1, r.below(r.n)
	case Limits, Excluded:
	}
	if r.malformed {
		return nil, reject("the tree of reasons is cut short, or has a number out of range")
	}
	return node, nil
}

// list reads a count, and so many entries.
func list[Entry uint64 | Term | Move | [2]int](r *Reader, entry func() Entry) []Entry {
	entries := make([]Entry, r.below(min(mostListed, len(r.rest))+1))
	for k := range entries {
		entries[k] = entry()
	}
	return entries
}

// digits reads the bytes of one number. All but the last have the high bit set.
func (r *Reader) digits(most int) []byte {
	last := slices.IndexFunc(r.rest[:min(most, len(r.rest))], func(b byte) bool { return b < 0x80 })
	digits := r.rest[:last+1]
	r.rest, r.malformed = r.rest[last+1:], r.malformed || last < 0
	return digits
}

func (r *Reader) word(most uint64) (x uint64) {
	const mostDigits = 9 // 63 bits
	for k, digit := range r.digits(mostDigits) {
		x |= uint64(digit&0x7f) << (7 * k)
	}
	if x > most {
		r.malformed = true
		return 0
	}
	return x
}

func (r *Reader) below(count int) int {
	r.malformed = r.malformed || count == 0
	return int(r.word(uint64(max(count, 1) - 1)))
}

// sign reads 0 for +1, and 1 for −1.
func (r *Reader) sign() int64 { return 1 - 2*int64(r.below(2)) }

func (r *Reader) number() *big.Int {
	x := new(big.Int)
	for _, digit := range slices.Backward(r.digits(mostNumberBytes)) {
		x.Lsh(x, 7).Add(x, &digitValues[digit&0x7f])
	}
	return x
}

var digitValues = func() (values [0x80]big.Int) {
	for digit := range values {
		values[digit].SetInt64(int64(digit))
	}
	return values
}()
