package decide

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/models/format"
)

// The tests here swap the searches for faulty ones, so they do not run beside any others.

func replaceSearch(t *testing.T, p *procedure, search func(*check.Setting, *check.Result)) {
	t.Helper()
	before := p.search
	p.search = search
	t.Cleanup(func() { p.search = before })
}

func checkCruise(t *testing.T, implName string) (*Answer, error) {
	t.Helper()
	var reader format.Reader
	spec, err := reader.Behaviour("../../../../models/examples/cruise.iofts")
	require.NoError(t, err)
	impl, err := reader.Implementation("../../../../models/examples/" + implName + ".iofts")
	require.NoError(t, err)
	l := load.New(t.Context(), spec, impl)
	space := l.Space(l.Model)
	return Check(Question{
		Line:      l,
		Spec:      spec,
		Impl:      impl,
		Space:     space,
		ImplSpace: space,
		Tested:    l.AllTested(models.Product{"cc"}, nil),
		Options:   Options{Properties: []Property{Full, Old, Spinal, Orthogonal}},
	})
}

func TestNothingIsUsedAgainAfterTheSearchForInputsIsAbandoned(t *testing.T) {
	replaceSearch(t, &inputsProcedure, func(s *check.Setting, _ *check.Result) {
		*s = check.Setting{} // whatever went on with it would crash
		halt.Check(context.DeadlineExceeded)
	})
	answer, err := checkCruise(t, "cruise-latent")
	require.NoError(t, err)
	require.Equal(t, Undecided, answer.Inputs.Outcome)
	require.Equal(t, Holds, answer.Verdicts[Old].Outcome)
	require.Equal(t, Holds, answer.Verdicts[Spinal].Outcome)
	require.Equal(t, Fails, answer.Verdicts[Orthogonal].Outcome)
	require.Equal(t, "cac", answer.Verdicts[Orthogonal].Failing.Formula.String())
}

// tampered returns a search whose witnesses are changed on their way out.
func tampered(p procedure, change func(*check.Witness)) func(*check.Setting, *check.Result) {
	return func(s *check.Setting, r *check.Result) {
		found := r.Found
		r.Found = func(w check.Witness) {
			change(&w)
			found(w)
		}
		p.search(s, r)
	}
}

func TestAWitnessThatDoesNotReplayIsNeverShown(t *testing.T) {
	const on, off = 2, 3 // as the alphabet numbers them
	for _, c := range []struct {
		property Property
		change   func(*check.Witness)
		why      string
	}{
		{Full, func(w *check.Witness) { w.Trace = w.Trace[:len(w.Trace)-1] }, "does not end in an observation"},
		{Full, func(w *check.Witness) { w.Trace = w.Trace[1:] }, "leaves the specification"},
		{Full, func(w *check.Witness) { w.Trace = w.Trace[2:] }, "cannot follow"},
		{Full, func(w *check.Witness) { w.Trace = append(w.Trace[:1], w.Trace[4]) }, "allows it"},
		{Full, func(w *check.Witness) { w.Product.Selected = nil }, "not valid"},
		{Spinal, func(w *check.Witness) { w.Trace = slices.Insert(w.Trace, 0, on, off) }, "not in the spinal suite"},
		{Orthogonal, func(w *check.Witness) { w.NewAt = 0 }, "not new"},
		{Orthogonal, func(w *check.Witness) { w.Spines = nil }, "no spine"},
		{Orthogonal, func(w *check.Witness) { w.Spines[0] = w.Trace[:w.NewAt] }, "not a spine"},
		{Orthogonal, func(w *check.Witness) { w.Spines[0] = nil }, "not a spine"},
		{Orthogonal, func(w *check.Witness) { w.Trace = w.Trace[:w.NewAt+1] }, "the same after the spine"},
	} {
		t.Run(c.why, func(t *testing.T) {
			replaceSearch(t, &procedures[c.property], tampered(procedures[c.property], c.change))
			answer, err := checkCruise(t, "cruise-faulty")
			require.Nil(t, answer)
			require.ErrorIs(t, err, halt.ErrInternal)
			require.ErrorContains(t, err, c.why)
		})
	}
}

func TestVerdictsThatContradictThemselvesAreAnInternalError(t *testing.T) {
	orthogonal := procedures[Orthogonal].search
	for why, search := range map[string]func(*check.Setting, *check.Result){
		"yet has the witness": func(s *check.Setting, r *check.Result) {
			orthogonal(s, r)
			r.Failing = bdd.Empty
		},
		"without a witness": func(_ *check.Setting, r *check.Result) { r.Failing = bdd.All },
		"yet full fails":    func(*check.Setting, *check.Result) {},
	} {
		t.Run(why, func(t *testing.T) {
			replaceSearch(t, &procedures[Orthogonal], search)
			answer, err := checkCruise(t, "cruise-latent")
			require.Nil(t, answer)
			require.ErrorIs(t, err, halt.ErrInternal)
			require.ErrorContains(t, err, why)
		})
	}
}

func TestFullNeverHoldsBesideAFailure(t *testing.T) {
	replaceSearch(t, &procedures[Full], func(*check.Setting, *check.Result) {})
	answer, err := checkCruise(t, "cruise-faulty")
	require.Nil(t, answer)
	require.ErrorIs(t, err, halt.ErrInternal)
}

func TestAFailureOfAnotherCheckIsNoWitnessOfOldOrOfAMissingInput(t *testing.T) {
	for why, p := range map[string]*procedure{"old trace": &procedures[Old], "an input": &inputsProcedure} {
		t.Run(why, func(t *testing.T) {
			replaceSearch(t, p, procedures[Full].search)
			_, err := checkCruise(t, "cruise-faulty")
			require.ErrorIs(t, err, halt.ErrInternal)
			require.ErrorContains(t, err, why)
		})
	}
}
