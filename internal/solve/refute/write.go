package refute

import (
	"encoding/binary"
	"math/big"

	"github.com/certify-fair/certify/internal/kernel/reason"
)

// A mark is a place in the tree, to which it can be cut back.
type mark struct{ length, words int }

func (s *search) mark() mark { return mark{len(s.tree), s.words} }

func (s *search) cutBack(to mark) { s.tree, s.words = s.tree[:to.length], to.words }

// try writes a reason if the kernel accepts it.
func (s *search) try(c reason.Case, node *reason.Node) bool {
	return s.p.CheckReason(c, s.closed, node) == nil && s.write(node)
}

// write returns true.
func (s *search) write(node *reason.Node) bool {
	s.tree, s.words = Append(s.tree, node), s.words+wordsFor(node)
	return true
}

// Append adds a node to a tree, as a [reason.Reader] reads it.
func Append(tree []byte, node *reason.Node) []byte {
	tree = appendInts(tree, int(node.Sort))
	switch node.Sort {
	case reason.Holding:
		tree = appendInts(tree, node.Agent, node.Item)
	case reason.Value:
		b := node.Bound
		tree = appendInts(tree, b.Viewer, b.Holder, signCode(b.Sign), signCode(b.Least))
		tree = binary.AppendUvarint(tree, uint64(max(b.Least, -b.Least)))
	case reason.Fails:
		tree = appendInts(tree, node.Claim+1, node.Agent, len(node.Choices))
		for _, choice := range node.Choices {
			tree = binary.AppendUvarint(tree, choice)
		}
	case reason.Weights:
		tree = appendInts(tree, len(node.Terms))
		for _, term := range node.Terms {
			tree = appendNumber(appendInts(tree, term.Row, int(term.Manner)), term.Weight)
		}
	case reason.Trade:
		tree = appendInts(tree, len(node.Moves))
		for _, move := range node.Moves {
			tree = appendNumber(appendInts(tree, move.Item, move.From, move.To), move.Amount)
		}
	case reason.Renaming:
		tree = appendSwaps(appendSwaps(appendInts(tree, node.Back), node.Agents), node.Items)
	case reason.Regrouping:
		tree = appendInts(tree, node.Claim+1, node.Agent)
	case reason.Limits, reason.Excluded:
	}
	return tree
}

func signCode(x int64) int {
	if x < 0 {
		return 1
	}
	return 0
}

func appendInts(tree []byte, numbers ...int) []byte {
	for _, number := range numbers {
		tree = binary.AppendUvarint(tree, uint64(number))
	}
	return tree
}

func appendSwaps(tree []byte, swaps [][2]int) []byte {
	tree = appendInts(tree, len(swaps))
	for _, swap := range swaps {
		tree = appendInts(tree, swap[0], swap[1])
	}
	return tree
}

func appendNumber(tree []byte, x *big.Int) []byte {
	for !x.IsUint64() {
		tree = append(tree, byte(x.Bits()[0])|0x80)
		x = new(big.Int).Rsh(x, 7)
	}
	return binary.AppendUvarint(tree, x.Uint64())
}
