package reference

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/features/analysis"
	"spinal/models"
	"spinal/sat"
)

// scopeOf returns all the products of a model, every feature of which is taken to guard.
func scopeOf(t testing.TB, m *models.FeatureModel) Scope {
	scope := Scope{Model: m, Clauses: analysis.Clauses(m)}
	solver := sat.NewSolver(scope.Clauses)
	found, err := solver.Solve(t.Context())
	require.NoError(t, err)
	require.True(t, found)
	for v := range sat.Var(scope.Clauses.Vars) {
		scope.Solution = append(scope.Solution, solver.Value(v.Is(true)))
	}
	for f := range models.FeatureID(len(m.Features)) {
		scope.Guarding = append(scope.Guarding, f)
	}
	return scope
}

func TestWhatWalksFindInNetworksReplaysOnTheirFlatForms(t *testing.T) {
	found := map[Check]bool{}
	for seed := range *caseCount {
		g := networktest.NewGenerator(seed)
		pair := g.Pair(4, 60)
		trial := Trial{Spec: parse(t, pair.Spec.Text()), Impl: parse(t, pair.Impl.Text()), Effort: 50_000, Seed: seed}
		features := trial.Spec.Products()
		valid := productsOf(features)
		trial.Scope = scopeOf(t, features)
		trial.ImplScope = trial.Scope
		trial.Tested = []models.Product{pick(g.Rand, valid)}
		trial.Merged = g.IntN(4) == 0
		trial.Complete = g.IntN(4) == 0

		spec := New(t.Context(), parse(t, pair.FlatSpec.Text()))
		impl := New(t.Context(), parse(t, pair.FlatImpl.Text()))
		for _, f := range trial.Run() {
			found[f.Check] = true
			products := together(valid)
			if !trial.Merged {
				require.Contains(t, valid, f.Product)
				products = One(features, f.Product)
			}
			s := &Setting{Spec: spec.Project(products), Impl: impl.Project(products)}
			s.Tested = []*Projection{spec.Project(One(features, trial.Tested[0]))}
			if trial.Complete {
				s.Impl = s.Impl.Completed(spec)
			}
			require.NoError(t, replayFinding(s, f), "seed %d: %+v", seed, f)
		}
	}
	require.Len(t, found, 5, "some check was never refuted")
}

func replayFinding(s *Setting, f Finding) error {
	if f.Check != Orthogonal {
		replays := map[Check]func(models.Trace) error{Old: s.Old, Spinal: s.Spinal, Full: s.Full, Inputs: s.Blocked}
		return replays[f.Check](f.Trace)
	}
	// Where S stands for M, the search comes to every spine.
	var listed []models.Trace
	plain := &Setting{Spec: s.Spec, Impl: s.Spec}
	plain.spines(f.Trace[:f.NewAt], spineTries, func(spine models.Trace, _ states) bool {
		listed = append(listed, slices.Clone(spine))
		return true
	})
	return s.Orthogonal(f.Trace, f.NewAt, listed)
}

func TestATrialEndsWhereOneStepIsTooMuchWork(t *testing.T) {
	text := ""
	for i := range 60 {
		text += fmt.Sprintf("component c%d\ninitial s\ns -> t : tau\nend\n", i) // 2^60 states at the start
	}
	b := parse(t, text)
	require.Empty(t, Trial{Spec: b, Impl: b, Scope: scopeOf(t, b.Products()), Effort: 10_000}.Run())
}

func TestATrialFindsNothingWhereAValueLeavesItsRange(t *testing.T) {
	const counter = "var n : 0..%d = 0\ninitial s\ns -> s : !tick / n := %s"
	spec := parse(t, fmt.Sprintf(counter, 0, "n + 1"))
	impl := parse(t, fmt.Sprintf(counter, 1, "1"))
	require.Empty(t, Trial{Spec: spec, Impl: impl, Scope: scopeOf(t, spec.Products()), Effort: 10_000}.Run())
}

func TestWalksFindAFaultAmongManyComponentsWithLittleEffort(t *testing.T) {
	const office = `features ask
var used : bool = false
component light
  initial off
  off -> on : ?on
  on -> off : ?off %s
end
component desk [ask]
  initial idle
  idle -> idle : ?ask !bad [used]
  idle -> idle : ?ask !ok [else]
end
`
	lamps := ""
	for i := range 40 {
		lamps += fmt.Sprintf("component lamp%d\ninitial off\noff -> on : ?on%[1]d\non -> off : ?off%[1]d\nend\n", i)
	}
	spec, impl := parse(t, fmt.Sprintf(office, "")+lamps), parse(t, fmt.Sprintf(office, "/ used := true")+lamps)
	trial := Trial{Spec: spec, Impl: impl, Scope: scopeOf(t, spec.Products()), Effort: 30_000}
	trial.Tested = []models.Product{{}}
	const seeds = 50
	found := 0
	for trial.Seed = range uint64(seeds) {
		if slices.ContainsFunc(trial.Run(), func(f Finding) bool { return f.Check == Orthogonal }) {
			found++
		}
	}
	t.Logf("found with %d of %d seeds", found, seeds)
	require.Greater(t, found, seeds*3/4)
}
