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

func replaceSearch(t *testing.T, p *procedure, search func(*check.Setting, check.Tally)) {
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
		Options:   Options{Properties: []Property{Full, Old, Spinal, Orthogonal}, Tuning: DefaultTuning()},
	})
}

func TestALimitInTheSearchForInputsIsNoError(t *testing.T) {
	replaceSearch(t, &procedures[Inputs], func(*check.Setting, check.Tally) { halt.Check(context.DeadlineExceeded) })
	answer, err := checkCruise(t, "cruise-latent")
	require.NoError(t, err)
	require.Equal(t, Undecided, answer.Inputs.Outcome)
	require.Equal(t, Holds, answer.Verdicts[Old].Outcome)
	require.Equal(t, Holds, answer.Verdicts[Spinal].Outcome)
	require.Equal(t, Fails, answer.Verdicts[Orthogonal].Outcome)
	require.Equal(t, "cac", answer.Verdicts[Orthogonal].Failing.Formula.String())
}

// A tamperer changes witnesses on their way to a tally.
type tamperer struct {
	check.Tally
	change func(*check.Witness)
}

func (t tamperer) Fail(products bdd.Set, witness func() check.Witness) {
	t.Tally.Fail(products, func() check.Witness {
		w := witness()
		t.change(&w)
		return w
	})
}

func tampered(p procedure, change func(*check.Witness)) func(*check.Setting, check.Tally) {
	return func(s *check.Setting, t check.Tally) { p.search(s, tamperer{t, change}) }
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
	for why, search := range map[string]func(*check.Setting, check.Tally){
		"passes for a product that was shown to fail": func(s *check.Setting, t check.Tally) {
			orthogonal(s, t)
			t.Pass(bdd.All, check.Explored)
		},
		"fails for a product that was shown to pass": func(s *check.Setting, t check.Tally) {
			t.Pass(bdd.All, check.Explored)
			t.Fail(bdd.All, func() check.Witness { return witnessOf(s, orthogonal) })
		},
		"yet full fails": func(_ *check.Setting, t check.Tally) { t.Pass(bdd.All, check.Explored) },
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

// A witnessTally keeps a witness, and nothing else.
type witnessTally struct{ witness check.Witness }

func (*witnessTally) Open() bdd.Set                                  { return bdd.All }
func (*witnessTally) Pass(bdd.Set, check.Proof)                      {}
func (t *witnessTally) Fail(_ bdd.Set, witness func() check.Witness) { t.witness = witness() }

func witnessOf(s *check.Setting, search func(*check.Setting, check.Tally)) check.Witness {
	var t witnessTally
	search(s, &t)
	return t.witness
}

func TestASearchThatSaysNothingDecidesNothing(t *testing.T) {
	replaceSearch(t, &procedures[Orthogonal], func(*check.Setting, check.Tally) {})
	answer, err := checkCruise(t, "cruise-latent")
	require.Nil(t, answer)
	require.ErrorIs(t, err, halt.ErrInternal)
	require.ErrorContains(t, err, "left products open")
}

func TestAFailureOfAnotherCheckIsNoWitnessOfOldOrOfAMissingInput(t *testing.T) {
	for why, p := range map[string]*procedure{"old trace": &procedures[Old], "an input": &procedures[Inputs]} {
		t.Run(why, func(t *testing.T) {
			replaceSearch(t, p, procedures[Full].search)
			_, err := checkCruise(t, "cruise-faulty")
			require.ErrorIs(t, err, halt.ErrInternal)
			require.ErrorContains(t, err, why)
		})
	}
}
