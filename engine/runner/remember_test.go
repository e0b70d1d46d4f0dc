package runner_test

import (
	"fmt"
	"strings"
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

func TestNoCutLeavesAPartOfASecret(t *testing.T) {
	secret := strings.Repeat("Z", 1500)
	const (
		torx    = "protocol = 'torx'\n"
		request = `remember = ["token"]
			ignore = ["HTTP 200"]
			outputs.token = 'TOKEN (?P<token>.+)'
			inputs = { login.method = "POST", read = {} }`
	)
	adapter := []string{"C_IOKIND: A_IOKIND", "C_INPUT event=login: A_INPUT", "C_OUTPUT: A_OUTPUT event=TOKEN " + secret}
	login := "POST / HTTP/1.1: HTTP/1.1 200 OK, Content-Length: 1507, , TOKEN " + secret
	complaints := strings.Repeat("complain "+secret+", ", 3)
	read := "read(" + secret + "): "
	for name, c := range map[string]struct {
		keys   string
		script []string
	}{
		"the log":    {vaultKeys, []string{"login: TOKEN " + secret, read + complaints + "no"}},
		"TorX":       {torx + vaultKeys, append(adapter, "C_INPUT event="+read+"A_WHAT "+secret)},
		"a refusal":  {torx + vaultKeys, append(adapter, "C_INPUT event="+read+"A_ERROR "+secret, "C_QUIT: A_QUIT")},
		"bad header": {server + httpKey + request, []string{login, "GET / HTTP/1.1: HTTP/1.1 200 OK,  " + secret + ", "}},
	} {
		t.Run(name, func(t *testing.T) {
			target, _ := harnessed(t, vault, c.keys, c.script...)
			r := runOne(t, vault, "?login !token ?read !gold", target)
			require.NotEqual(t, runner.Pass, r.Verdict)
			require.Contains(t, r.Trace.String(), "!token")
			require.NotContains(t, fmt.Sprintf("%+v", r), "ZZZZ")
		})
	}
}
