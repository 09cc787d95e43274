package jsondoc

import "github.com/certify-fair/certify/internal/kernel/jsonscan"

// A tokenTable numbers the distinct tokens that it is shown, so that a name
// can be read before it is known what it refers to, and resolved only once.
type tokenTable struct {
	tokens []jsonscan.Token // each at its first appearance
	ids    map[string]int
	next   int // files repeat their order, so this is the likely next id
}

func (t *tokenTable) id(tok jsonscan.Token) int {
	id := t.next
	if id >= len(t.tokens) || t.tokens[id].Raw != tok.Raw {
		var known bool
		if id, known = t.ids[tok.Raw]; !known {
			if t.ids == nil {
				t.ids = map[string]int{}
			}
			id = len(t.tokens)
			t.ids[tok.Raw] = id
			t.tokens = append(t.tokens, tok)
		}
	}
	t.next = id + 1
	return id
}
