package exactlp

import (
	"context"
	"fmt"
	"math/big"
	"slices"
)

// Status is what has been proven about a problem.
type Status int

// The statuses. Undecided comes only with an error.
const (
	Undecided Status = iota
	Optimal
	Infeasible
	Unbounded
)

// String returns "undecided", "optimal", "infeasible" or "unbounded".
func (s Status) String() string {
	if s < Undecided || s > Unbounded {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return [...]string{"undecided", "optimal", "infeasible", "unbounded"}[s]
}

// Solution is an answer with its proof. Fields that the status does not call for are nil.
// Its numbers may share pointers with each other and with the problem: copy one before changing it.
type Solution struct {
	Status Status

	// Objective is the optimal value, Offset included (Optimal).
	Objective *big.Rat

	// X is a basic feasible point, with a value for each column (Optimal, Unbounded).
	X []*big.Rat

	// Dual has a price y_i for each row: the rate at which the objective grows with the row's
	// tight bound (Optimal). When minimising, y_i > 0 only at a lower bound and y_i < 0 only at
	// an upper one, and a new column x ≥ 0 can help only if Cost − Σ y_i·a_i < 0. When
	// maximising, all three signs are reversed.
	Dual []*big.Rat

	// Farkas has a multiplier y_i for each row (Infeasible). With b_i the row's lower bound where
	// y_i > 0 and its upper bound where y_i < 0, the rows imply Σ_j (Σ_i y_i·a_ij)·x_j ≥ Σ_i y_i·b_i,
	// which no x within its bounds meets. A new column x ≥ 0 can help only if Σ y_i·a_i > 0.
	// If some Lower exceeds its Upper, that is the proof, and Farkas is all zeros.
	Farkas []*big.Rat

	// Ray is a direction in which X stays feasible for ever while the objective improves (Unbounded).
	Ray []*big.Rat

	// Basis is where the solver stopped, whatever the status. It suits Options.Start.
	Basis Basis
}

// Options tunes Solve. The zero value is the fastest choice for a problem seen for the first time.
type Options struct {
	// Start is the basis to begin from, usually that of a similar problem.
	Start Basis

	// Pure makes every pivot in big.Rat, with no floating point and no machine-word arithmetic.
	// It is far slower. The status and objective are the same; the vertex may differ.
	Pure bool
}

// Solve solves p exactly. The same problem and options always give the same solution.
//
// An infeasible or unbounded problem is no error. If ctx ends first, Solve returns an Undecided
// solution, from whose Basis a later call can resume, and ctx.Err(). Any other error means
// that p or the starting basis is malformed.
func Solve(ctx context.Context, p *Problem, options Options) (Solution, error) {
	if err := p.validate(); err != nil {
		return Solution{}, err
	}
	states, err := options.Start.states(p)
	if err != nil {
		return Solution{}, err
	}
	var solution Solution
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case p.hasEmptyBounds():
		solution = Solution{Status: Infeasible, Farkas: filled(len(p.Rows), new(big.Rat))}
	case options.Pure:
		solution, err = solvePure(ctx, p, states)
	default:
		if p.isTiny() {
			solution = solveTiny(p, states)
		}
		if solution.Status == Undecided {
			solution, err = solveLarge(ctx, p, states, false)
		}
	}
	n := len(p.Columns)
	solution.Basis = Basis{Columns: states[:n:n], Rows: states[n:]}
	return solution, err
}

func filled(n int, value *big.Rat) []*big.Rat { return slices.Repeat([]*big.Rat{value}, n) }
