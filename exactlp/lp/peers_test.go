package lp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/certify-fair/certify/exactlp"
	"github.com/certify-fair/certify/exactlp/internal/modeltest"
)

// randomProgram is feasible at 0, and bounded by its rows named box.
func randomProgram(r *rand.Rand) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	names := []string{"x", "e1", "y(2,a)", "Z_z"}
	sum := func() (text string) {
		for _, j := range r.Perm(len(names)) {
			text += pick(" + ", " - ", "\n + ") + pick("", "2 ", "0.25 ", "1.5e1 ") + names[j]
		}
		return text
	}
	text := pick("Maximize", "minimize") + "\n obj:" + sum() + pick("\nSubject To\n", "\ns.t.\n")
	for i := range 3 {
		text += fmt.Sprintf(" r%d:%s %s\n", i, sum(), pick("<= 7", ">= -3.5", "= 0"))
	}
	bounds := "Bounds\n"
	for j, name := range names {
		text += fmt.Sprintf(" boxA%d: %s <= 9\n boxB%[1]d: %[2]s >= -9\n", j, name)
		bounds += fmt.Sprintf(pick(" %s free\n", " %s <= 2\n", " %s >= -1\n", " -2 <= %s <= 3\n", " -inf <= %s <= 1\n", " %s = 0\n"), name)
	}
	return text + bounds + "End\n"
}

func TestOtherSolversAgreeWhereNothingIsWarnedOf(t *testing.T) {
	file := filepath.Join(t.TempDir(), "random.lp")
	for _, peer := range []struct {
		command   []string
		objective string
	}{
		{[]string{"glpsol", "--nopresol", "--lp", file}, `obj = +(\S+) .*\nOPTIMAL`},
		{[]string{"cbc", file, "solve"}, `Optimal objective (\S+)`},
	} {
		t.Run(peer.command[0], func(t *testing.T) {
			if _, err := exec.LookPath(peer.command[0]); err != nil {
				t.Skip("not installed")
			}
			r := rand.New(rand.NewPCG(1, 2))
			for range 40 {
				text := randomProgram(r)
				model, err := read(t, text)
				if err != nil || len(model.Warnings) > 0 {
					t.Fatalf("%s\n%v, %v", text, model, err)
				}
				if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
				output, err := exec.CommandContext(t.Context(), peer.command[0], peer.command[1:]...).Output()
				match, s := regexp.MustCompile(peer.objective).FindSubmatch(output), modeltest.Prove(t, model)
				if err != nil || match == nil || s.Status != exactlp.Optimal {
					t.Fatalf("%s\nis %v, and the peer says %v:\n%s", text, s.Status, err, output)
				}
				ours, _ := s.Objective.Float64()
				if theirs, err := strconv.ParseFloat(string(match[1]), 64); err != nil || math.Abs(ours-theirs) > 1e-5 {
					t.Errorf("%s\nwe get %v, and the peer %s", text, ours, match[1])
				}
			}
		})
	}
}
