package allocate

import "github.com/certify-fair/certify/fair"

var bobwRule = Rule{
	name:       "bobw",
	summary:    "the best-of-both-worlds lottery of Babaioff, Ezra and Feige",
	guarantees: guarantees{fair.Goods: {"ex-ante PS", "1/2-TPS", "Prop1", "support <= n"}},
	run:        fixed(BoBW),
}
