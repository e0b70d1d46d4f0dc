package decide

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/check"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// The desk of the implementation goes wrong once a light has been switched off, which is a loop of the
// specification. Only a product with the feature ask has a desk.
const (
	office = `features ask, other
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
	remember = "/ used := true"
)

// officeQuestion has enough lamps beside the desk for the shortcuts to be taken.
func officeQuestion(t *testing.T) Question {
	return questionOf(t, fmt.Sprintf(office, "")+lamps(), fmt.Sprintf(office, remember)+lamps())
}

func TestTheSecondOpinionObjectsToABrokenShortcut(t *testing.T) {
	for _, property := range []Property{Full, Orthogonal} {
		t.Run(property.String(), func(t *testing.T) {
			ask := func() (*Answer, error) {
				question := officeQuestion(t)
				question.Properties = []Property{property}
				question.Without = AllShortcuts &^ (BySlices | BySingleProducts | ByNearSearch)
				return Check(question)
			}
			answer, err := ask()
			require.NoError(t, err)
			require.Equal(t, Fails, answer.Verdicts[property].Outcome)

			before := procedures[property]
			t.Cleanup(func() { procedures[property] = before })
			procedures[property].bound = func(*check.Setting) bdd.Set { return bdd.Empty } // no slice can fail
			answer, err = ask()
			require.Nil(t, answer)
			require.ErrorIs(t, err, halt.ErrInternal)
			require.ErrorContains(t, err, "second opinion")
		})
	}
}

func TestTheSecondOpinionObjectsToJustTheBoundsThatAreTooLow(t *testing.T) {
	question := officeQuestion(t)
	failing := question.Space.Of(models.Selected("ask"))
	o := startOpinion(question)
	for _, p := range []Property{Full, Orthogonal} {
		require.NoError(t, o.objection(p, Fails, failing))
		require.NoError(t, o.objection(p, Undecided, bdd.All))
		require.ErrorContains(t, o.objection(p, Fails, question.Space.Not(failing)), `for the product "ask"`)
		require.ErrorIs(t, o.objection(p, Holds, bdd.All), halt.ErrInternal)
	}
	require.NoError(t, o.objection(Old, Holds, bdd.Empty))
	require.NoError(t, o.objection(Inputs, Holds, bdd.Empty))
}

func TestTheSecondOpinionObjectsToAMergedVerdict(t *testing.T) {
	question := officeQuestion(t)
	question.Merged = true
	o := startOpinion(question)
	require.ErrorContains(t, o.objection(Full, Holds, bdd.Empty), "?ask !bad")
	require.NoError(t, o.objection(Full, Fails, bdd.All))
	require.NoError(t, o.objection(Old, Holds, bdd.Empty))
}
