package runner_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

const (
	vault = `initial out
		out -> out : ?read !denied
		out -> in : ?login !token
		in -> in : ?read !gold`
	vaultKeys = `remember = ["token"]
		[inputs]
		read = "read({token})"
		[outputs]
		token = 'TOKEN (?P<token>\w+)'`
)

func TestARememberedTextIsKeptUntilTheTestEnds(t *testing.T) {
	target, _ := harnessed(t, vault, hurry+vaultKeys, "login: TOKEN hunter2", "read(): denied", "read(hunter2): gold")
	const test = "?read !denied ?login !token ?read !gold"
	report, err := runner.Run(t.Context(), model(t, vault), target, runner.Options{Tests: traces(t, test, test)})
	require.NoError(t, err)
	require.Equal(t, 2, report.Count(runner.Pass))
}

func TestAResultShowsNoRememberedText(t *testing.T) {
	for name, answer := range map[string]string{
		"in an output":       "complain no hunter2, unknown hunter2",
		"without a line end": "raw hunter2?, exit 1",
	} {
		t.Run(name, func(t *testing.T) {
			target, _ := harnessed(t, vault, vaultKeys, "login: TOKEN hunter2", "read(hunter2): "+answer)
			r := runOne(t, vault, "?login !token ?read !gold", target)
			require.Equal(t, runner.Fail, r.Verdict)
			require.Equal(t, []string{"> login", "< TOKEN {token}", "> read({token})"}, transcriptOf(r)[:3])
			require.NotContains(t, fmt.Sprintf("%+v", r), "hunter2")
		})
	}
}

func TestALineToIgnoreIsRememberedFrom(t *testing.T) {
	const (
		test = "?login !ok ?read !gold"
		spec = "initial s\ns -> t : " + test
	)
	script := []string{"login: TOKEN hunter2, ok", "read(): denied", "read(hunter2): gold"}
	target, _ := harnessed(t, spec, hurry+"ignore = ['TOKEN.*']\n"+vaultKeys, script...)
	require.Equal(t, runner.Pass, runOne(t, spec, test, target).Verdict)
}
