package decide

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/load"
	"spinal/models"
	"spinal/models/format"
)

// questionOf returns the question of all four properties, for the texts of two models and all their products.
// The tested product has no features.
func questionOf(t testing.TB, specText, implText string) Question {
	t.Helper()
	var reader format.Reader
	read := func(text string) *models.Behaviour {
		path := filepath.Join(t.TempDir(), "model.iofts")
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		b, err := reader.Behaviour(path)
		require.NoError(t, err)
		return b
	}
	spec, impl := read(specText), read(implText)
	l := load.New(t.Context(), spec, impl)
	space := l.Space(l.Model)
	return Question{
		Line:      l,
		Spec:      spec,
		Impl:      impl,
		Space:     space,
		ImplSpace: space,
		Tested:    l.AllTested(models.Product{}, nil),
		Options:   Options{Properties: []Property{Full, Old, Spinal, Orthogonal}, Tuning: DefaultTuning()},
	}
}

// lamps returns components that are too many for their flat form to be explored.
func lamps() string {
	var text strings.Builder
	for i := range 30 {
		fmt.Fprintf(&text, "component lamp%d\ninitial off\noff -> on : ?on%[1]d\non -> off : ?off%[1]d\nend\n", i)
	}
	return text.String()
}

func TestAWitnessFromAPartSaysAllThatTheSpecificationAllows(t *testing.T) {
	const desk = "component desk\ninitial s\ns -> s : ?ask !%s\nend\ncomponent clock\ninitial s\ns -> s : !tick\nend\n"
	answer, err := Check(questionOf(t, fmt.Sprintf(desk, "ok")+lamps(), fmt.Sprintf(desk, "bad")+lamps()))
	require.NoError(t, err)
	witness := answer.Verdicts[Full].Witness
	require.Equal(t, "?ask !bad", witness.Trace.String())
	require.Equal(t, "!ok !tick", models.Trace(witness.Allowed).String())
}

func TestAWitnessIsTriedAfterTheSpinesThatItDoesNotList(t *testing.T) {
	// Both ?a and ?b are spines of ?a ?back ?b, and only after ?b does the implementation answer !y.
	const common = "features f\ninitial s\ns -> t : ?a\nt -> s : ?back\nt -> u : ?new [f]\nu -> u : !x\n"
	question := questionOf(t, common+"s -> t : ?b", common+"s -> t2 : ?b\nt2 -> u2 : ?new [f]\nu2 -> u2 : !y")
	var trace models.Trace
	for word := range strings.FieldsSeq("?a ?back ?b ?new !y") {
		var action models.Action
		require.NoError(t, action.UnmarshalText([]byte(word)))
		trace = append(trace, action)
	}
	witness := &Witness{Product: models.Product{"f"}, Trace: trace, NewAt: 3, Spines: []models.Trace{trace[:1]}}
	require.ErrorContains(t, newReplayer(question).replay(Orthogonal, witness), "the same after the spine ?b")
}

func TestAWitnessThatPassesAValueOutOfRangeGivesThatError(t *testing.T) {
	const spec = "component desk\ninitial s\ns -> s : ?ask !ok\nend\n"
	const impl = "var unread : 0..1 = 1\ncomponent desk\ninitial s\ns -> s : ?ask !bad / unread := unread + 1\nend\n"
	_, err := Check(questionOf(t, spec+lamps(), impl+lamps()))
	require.ErrorContains(t, err, "unread becomes 2")
}
