package relate

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/certify-fair/certify/certify/report"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/dev/sharedtest"
	"github.com/certify-fair/certify/properties"
)

func upTo(agents, items int, with ...string) Options {
	return Options{Agents: properties.Between(2, agents), Items: properties.Between(1, items), With: fair.MustParseClaims(with...), Seed: 1}
}

func mustRelate(ctx context.Context, t *testing.T, name string, opts Options) *Result {
	t.Helper()
	subject, err := opts.Definitions.ParseClaim(name)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Relate(ctx, subject, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *Result) all() []Relation {
	return slices.Concat(r.Implies, r.ImpliedBy, []Relation{r.Exists, r.WithPO, r.WithExAntePS})
}

func sizeOf(r Relation) size {
	if r.Counterexample == nil {
		return size{}
	}
	in := report.DocumentOf(r.Counterexample).Instance
	return size{in.N(), in.M()}
}

// The table's EFX skips the items that are worth 0, so it is EFX+ here.
func TestTheKnownHierarchyIsFound(t *testing.T) {
	var edges []struct {
		Given, Claim string
		Implied      bool
	}
	if err := json.Unmarshal(sharedtest.Cases(t, "hierarchy.json"), &edges); err != nil {
		t.Fatal(err)
	}
	found := map[string]Relation{}
	r := mustRelate(t.Context(), t, "EFX+", upTo(3, 4))
	for _, relation := range slices.Concat(r.Implies, r.ImpliedBy) {
		found[fmt.Sprint(relation.Given[0], " ", relation.Claims[0])] = relation
	}
	compared := 0
	for _, edge := range edges {
		relation, ok := found[edge.Given+" "+edge.Claim]
		if !ok {
			continue
		}
		compared++
		isLinear := !strings.Contains(edge.Given+edge.Claim, "APS")
		switch {
		case edge.Implied != (relation.Counterexample == nil):
			t.Errorf("%+v: %+v", edge, relation)
		case !edge.Implied:
			if _, err := report.Verify(t.Context(), relation.Counterexample); err != nil || relation.Smallest != isLinear {
				t.Errorf("%+v: smallest is %t, and the check says %v", edge, relation.Smallest, err)
			}
		case isLinear && (len(relation.Proved) != 8 || relation.Stopped != ""),
			!isLinear && (len(relation.Proved) != 0 || relation.Stopped != "not-linear" || relation.Tried == 0):
			t.Errorf("%+v: %+v", edge, relation)
		}
	}
	if compared != 34 {
		t.Errorf("%d edges were compared", compared)
	}
}

func TestExistenceIsAskedThreeWays(t *testing.T) {
	for name, want := range map[string][3]size{"EFX": {{}, {2, 3}, {}}, "EF": {{2, 1}, {2, 1}, {2, 1}}} {
		r := mustRelate(t.Context(), t, name, upTo(2, 3, "PS"))
		if got := [3]size{sizeOf(r.Exists), sizeOf(r.WithPO), sizeOf(r.WithExAntePS)}; got != want {
			t.Errorf("%s: counterexamples at %v, want %v", name, got, want)
		}
	}
	own, err := fair.ParseDefinitions("own", "def firstTakesAll(A):\n    return A[0] == M\n")
	if err != nil {
		t.Fatal(err)
	}
	opts := upTo(2, 2, "PS")
	opts.Definitions, opts.Class.Positive = own, true
	if r := mustRelate(t.Context(), t, "firstTakesAll", opts); len(r.Exists.Proved) != 2 || len(r.WithPO.Proved) != 2 || sizeOf(r.WithExAntePS) != (size{2, 1}) {
		t.Errorf("%+v", r)
	}
}

func TestGivenClaimsNarrowBothDirections(t *testing.T) {
	opts := upTo(2, 3, "EF1", "EF")
	opts.Given = fair.MustParseClaims("PS")
	r := mustRelate(t.Context(), t, "EFX", opts)
	if r.ImpliedBy[0].Counterexample != nil || r.Implies[1].Counterexample != nil || r.Exists.Counterexample == nil {
		t.Errorf("for two agents PS is EF, but: %+v", r)
	}
}

func TestOpenSizesAreListedAndWorkersChangeNothing(t *testing.T) {
	var texts []string
	for _, workers := range []int{1, 3} {
		opts, last := upTo(3, 4, "MXS", "fPO"), 0
		opts.Workers, opts.Memory = workers, 100<<10
		opts.Progress = func(done, total int, next string) {
			if done < last || done >= total || next == "" {
				t.Errorf("progress %d of %d, %q, after %d", done, total, next, last)
			}
			last = done
		}
		r := mustRelate(t.Context(), t, "EFX", opts)
		if open := r.Implies[0]; open.Stopped != "memory" || len(open.Proved) == 0 || len(open.Proved) >= 8 || open.Tried == 0 || last == 0 {
			t.Errorf("%+v, with %d done", open, last)
		}
		text, err := json.Marshal(r)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	if texts[0] != texts[1] {
		t.Errorf("%s\n%s", texts[0], texts[1])
	}
}

func TestAStoppedRunClaimsOnlyWhatItFinished(t *testing.T) {
	for _, steps := range []int{1, 9, 18} {
		ctx, cancel := context.WithCancel(t.Context())
		opts, left := upTo(2, 5, "MMS", "APS"), steps
		opts.Workers, opts.Progress = 1, func(int, int, string) {
			if left--; left == 0 {
				cancel()
			}
		}
		for _, relation := range mustRelate(ctx, t, "EF1", opts).all() {
			if relation.Counterexample == nil && (relation.Stopped != "interrupt" || len(relation.Proved) >= 5) {
				t.Errorf("after %d steps: %+v", steps, relation)
			}
		}
		cancel()
	}
}

func TestTheDefaultNotionsAreThoseThatTheRangeDefines(t *testing.T) {
	for _, c := range []struct {
		opts       Options
		has, lacks []string
	}{
		{Options{}, []string{"APS", "PO", "half-fair"}, []string{"PS", "complete", "feasible", "faithful", "fNSW"}},
		{Options{Kind: fair.Mixed}, []string{"EF1"}, []string{"EFX"}},
		{Options{Partial: true}, []string{"complete"}, []string{"APS", "fPO"}},
		{Options{Unequal: true, Given: fair.MustParseClaims("po")}, []string{"EF1"}, []string{"PROPm", "PO"}},
	} {
		opts := c.opts.withDefaults()
		others, err := opts.others(t.Context(), fair.MustParseClaims("prop")[0])
		for _, name := range slices.Concat(c.has, c.lacks) {
			if has := slices.ContainsFunc(others, func(o fair.Claim) bool { return o.String() == name }); err != nil || has != slices.Contains(c.has, name) {
				t.Errorf("%+v: %s in %v: %v", c.opts, name, others, err)
			}
		}
	}
}
