package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/lp"
	"github.com/certify-fair/certify/exactlp/mps"
	"github.com/certify-fair/certify/internal/text/explain"
	"github.com/certify-fair/certify/rational"
)

type lpCommand struct {
	work
	maxSize            int64
	pure, asJSON       bool
	maximize, minimize bool
}

// lpReport has every column or row in each vector that its status calls for.
type lpReport struct {
	Status    string                     `json:"status"`
	Objective rational.Number            `json:"objective"`
	Solution  map[string]rational.Number `json:"solution,omitzero"`
	Dual      map[string]rational.Number `json:"dual,omitzero"`
	Farkas    map[string]rational.Number `json:"farkas,omitzero"`
	Ray       map[string]rational.Number `json:"ray,omitzero"`
}

func newLPCommand() *cobra.Command {
	var c lpCommand
	cmd := &cobra.Command{
		Use:   "lp FILE",
		Short: "Solve a linear program exactly",
		Long: `Lp solves a linear program in CPLEX LP format or in fixed or free MPS format,
plain or gzipped, reading every decimal exactly. Each answer comes with its
certificate (dual prices, a Farkas vector or a ray), which is verified before
anything is printed. The exit status is 0 for optimal, infeasible and unbounded,
and 3 if time runs out.`,
		Example: `  certify lp examples/workshop.lp
  certify lp examples/workshop.mps --json`,
		Args: oneFile,
		RunE: c.run,
	}
	c.registerTimeLimit(cmd)
	cmd.Flags().Int64Var(&c.maxSize, "max-size", mps.DefaultMaxBytes>>20, "refuse a file of more than so many `MiB`, after decompression")
	cmd.Flags().BoolVar(&c.pure, "pure", false, "make every pivot in rational arithmetic (far slower)")
	cmd.Flags().BoolVar(&c.maximize, "maximize", false, "maximise the objective, whatever the file says")
	cmd.Flags().BoolVar(&c.minimize, "minimize", false, "minimise the objective, whatever the file says")
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *lpCommand) run(cmd *cobra.Command, args []string) error {
	if c.maxSize < 1 || c.maxSize > 1<<20 {
		return fmt.Errorf("--max-size is %d; give a number of MiB from 1 to %d", c.maxSize, 1<<20)
	}
	if c.maximize && c.minimize {
		return errors.New("--maximize and --minimize contradict each other; give one")
	}
	ctx, cancel, err := c.start(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	if os.Getenv("GOGC") == "" {
		// Nearly all that a solve allocates stays live, so frequent collections find little.
		defer debug.SetGCPercent(debug.SetGCPercent(300))
	}
	var solution exactlp.Solution
	model, err := c.read(ctx, cmd, args[0])
	if err == nil {
		line := startProgress(cmd, "solving")
		solution, err = orAbandon(ctx, nil, func() (exactlp.Solution, error) { return c.solve(ctx, model.Problem) })
		line.stop()
	}
	if err = undecidedIfStopped(ctx, err); err != nil && !errors.Is(err, statusUndecided) {
		return err
	}
	if c.asJSON {
		return errors.Join(err, writeJSON(outputOf(cmd), newLPReport(model, solution)))
	}
	printLP(outputOf(cmd), model, solution)
	return err
}

func (c *lpCommand) solve(ctx context.Context, p *exactlp.Problem) (exactlp.Solution, error) {
	solution, err := exactlp.Solve(ctx, p, exactlp.Options{Pure: c.pure})
	if err != nil {
		return solution, err
	}
	return solution, exactlp.Verify(p, solution)
}

func (c *lpCommand) read(ctx context.Context, cmd *cobra.Command, path string) (model *mps.Model, err error) {
	err = open(cmd, path, func(source io.Reader, name string) (err error) {
		model, err = lp.ReadEither(ctx, source, name, mps.Options{MaxBytes: c.maxSize << 20})
		if errors.Is(err, mps.ErrTooLarge) {
			return fmt.Errorf("%s: %w; raise --max-size", name, err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if c.maximize || c.minimize {
			model.Problem.Maximize = c.maximize
		}
		for _, warning := range model.Warnings {
			warn(cmd, explain.Safe(name+": "+warning))
		}
		return nil
	})
	return model, err
}

func newLPReport(model *mps.Model, s exactlp.Solution) lpReport {
	report := lpReport{Status: s.Status.String(), Objective: rational.Number{Rat: s.Objective}}
	switch s.Status {
	case exactlp.Optimal:
		report.Solution, report.Dual = byName(model.Columns, s.X), byName(model.Rows, s.Dual)
	case exactlp.Infeasible:
		report.Farkas = byName(model.Rows, s.Farkas)
	case exactlp.Unbounded:
		report.Solution, report.Ray = byName(model.Columns, s.X), byName(model.Columns, s.Ray)
	}
	return report
}

func byName(names []string, values []*big.Rat) map[string]rational.Number {
	named := make(map[string]rational.Number, len(names))
	for k, name := range names {
		named[name] = rational.Number{Rat: values[k]}
	}
	return named
}

func printLP(out *output, model *mps.Model, s exactlp.Solution) {
	if model != nil {
		goal := "minimise"
		if model.Problem.Maximize {
			goal = "maximise"
		}
		fmt.Fprintf(out, "Read a linear program to %s, with %s and %s.\n\n", goal, explain.Count(len(model.Rows), "row"), explain.Count(len(model.Columns), "column"))
	}
	switch s.Status {
	case exactlp.Optimal:
		fmt.Fprintf(out, "%s: the objective is %s, proven by the dual prices.\n", out.paint(green, "optimal"), rational.Describe(s.Objective))
		printNonzeros(out, "Column", "Value", model.Columns, s.X)
		printNonzeros(out, "Row", "Price", model.Rows, s.Dual)
	case exactlp.Infeasible:
		fmt.Fprintf(out, "%s: %s.\n", out.paint(red, "infeasible"), whyInfeasible(model))
		printNonzeros(out, "Row", "Multiplier", model.Rows, s.Farkas)
	case exactlp.Unbounded:
		fmt.Fprintf(out, "%s: from this point, the objective improves for ever along the ray.\n", out.paint(red, "unbounded"))
		printNonzeros(out, "Column", "Value", model.Columns, s.X)
		printNonzeros(out, "Column", "Ray", model.Columns, s.Ray)
	default:
		fmt.Fprintf(out, "%s: nothing is proven.\n", out.paint(yellow, "undecided"))
	}
}

func whyInfeasible(model *mps.Model) string {
	for j, column := range model.Problem.Columns {
		if b := column.Bounds; b.Lower != nil && b.Upper != nil && b.Lower.Cmp(b.Upper) > 0 {
			return fmt.Sprintf("the lower bound of %s exceeds its upper bound", explain.Safe(model.Columns[j]))
		}
	}
	return "no point within the bounds meets this combination of rows"
}

func printNonzeros(out *output, subject, heading string, names []string, values []*big.Rat) {
	const mostShown = 20
	rows, nonzeros := [][]string{{subject, heading}}, 0
	for k, value := range values {
		if value.Sign() == 0 {
			continue
		}
		if nonzeros++; nonzeros <= mostShown {
			rows = append(rows, []string{explain.Safe(names[k]), rational.Describe(value)})
		}
	}
	if nonzeros == 0 {
		return
	}
	fmt.Fprintln(out)
	out.table(rows)
	if nonzeros > mostShown {
		fmt.Fprintf(out, "  and %d more that are not 0; see --json\n", nonzeros-mostShown)
	}
}
