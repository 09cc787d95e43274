package formula

import (
	"context"
	"os"

	"github.com/certify-fair/certify/fair"
)

// Whoever does not get the one item must envy the other.
func Example() {
	c := Conjecture{Claims: fair.MustParseClaims("EF"), Agents: 2, Items: 1, Unreduced: true}
	negation, err := c.Negate(context.Background())
	if err == nil {
		err = negation.WriteSMT(os.Stdout)
	}
	if err != nil {
		panic(err)
	}
	// Output:
	// ; sat: the conjecture is false. unsat: it is true.
	// ; The values of agent 0 are x0 to x0.
	// ; The values of agent 1 are x1 to x1.
	// (set-logic QF_LRA)
	// (declare-fun x0 () Real)
	// (declare-fun x1 () Real)
	// (declare-fun b0 () Bool)
	// (define-fun b1 () Bool (> (- x0) 0.0))
	// (define-fun b2 () Bool (> (- x1) 0.0))
	// (define-fun b3 () Bool (> x1 0.0))
	// (define-fun b4 () Bool (> x0 0.0))
	// (assert b0)
	// (assert (not b1))
	// (assert (not b2))
	// (assert (or b1 b3))
	// (assert (or b2 b4))
	// (check-sat)
}
