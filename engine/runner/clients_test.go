package runner_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

// twoClients starts a model in which a and b can be arguments.
const twoClients = "var client : {a, b} = a\ninitial s\n"

// serveTwo serves one test with the clients a and b. The script has, for a line of input, steps such as "b:text", which
// prints the line to b, "b=text" without a line end, and "b!", which hangs up. A pause lies between the steps.
func serveTwo(t *testing.T, script map[string]string) net.Addr {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		var conns [2]net.Conn
		for i := range conns {
			if conns[i], err = listener.Accept(); err != nil {
				return
			}
		}
		playToTwo(conns, script["start"])
		for _, conn := range conns {
			go func() {
				defer conn.Close()
				for lines := bufio.NewScanner(conn); lines.Scan(); {
					playToTwo(conns, script[lines.Text()])
				}
			}()
		}
		for probe, err := listener.Accept(); err == nil; probe, err = listener.Accept() {
			probe.Close()
		}
	}()
	return listener.Addr()
}

func playToTwo(conns [2]net.Conn, steps string) {
	for step := range strings.FieldsSeq(steps) {
		conn := conns[step[0]-'a']
		switch step[1] {
		case ':':
			fmt.Fprintln(conn, step[2:])
		case '=':
			fmt.Fprint(conn, step[2:])
		default:
			conn.Close()
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func TestOutputsOfSeveralClients(t *testing.T) {
	const (
		oneOrder = twoClients + "s -> s : ?go(a) !x(a) !y(b)\ns -> s : ?go(b) !z(b)"
		// After x(a), it takes z(a) to tell which row is the right one.
		twoRows  = twoClients + "s -> t : ?go(a)\nt -> s : !x(a) !y(b)\nt -> s : !y(b) !x(a) !z(a)"
		anyOrder = twoClients + "s -> t : ?go(a)\nt -> s : !x(a) !y(b)\nt -> s : !y(b) !x(a)"
	)
	for name, c := range map[string]struct {
		spec, test, keys string
		script           map[string]string
		want             string
	}{
		"come in the order of the specification": {
			spec:   oneOrder,
			test:   "?go(a) !x(a) !y(b) ?go(b) !z(b)",
			script: map[string]string{"go(a)": "b:y a:x", "go(b)": "b:z"},
			want:   "pass ?go(a) !x(a) !y(b) ?go(b) !z(b)",
		},
		"come in the order that the test wants": {
			spec:   anyOrder,
			test:   "?go(a) !y(b) !x(a) ?go(a) !x(a) !y(b)",
			script: map[string]string{"go(a)": "a:x b:y"},
			want:   "pass ?go(a) !y(b) !x(a) ?go(a) !x(a) !y(b)",
		},
		"wait for those that settle the order": {
			spec:   twoRows,
			test:   "?go(a) !y(b) !x(a) !z(a) delta",
			script: map[string]string{"go(a)": "a:x b:y a:z"},
			want:   "pass ?go(a) !y(b) !x(a) !z(a) delta",
		},
		"keep the order of each client": {
			spec:   twoRows,
			test:   "?go(a) !y(b) !x(a) !z(a)",
			script: map[string]string{"go(a)": "b:y a:z a:x"},
			want:   "fail ?go(a) !y(b) !z(a)",
		},
		"fail at the wrong client": {
			spec:   oneOrder,
			test:   "?go(a) !x(a) !y(b)",
			script: map[string]string{"go(a)": "a:x a:y"},
			want:   "fail ?go(a) !x(a) !y(a)",
		},
		"are waited for before another client's input": {
			spec:   oneOrder,
			test:   "?go(b) !z(b) ?go(a) !x(a) !y(b)",
			script: map[string]string{"go(b)": "b:z a:x"},
			want:   "fail ?go(b) !z(b) !x(a)",
		},
		"may follow prompts, and be questions": {
			spec:   oneOrder,
			test:   "?go(a) !x(a) !y(b)",
			keys:   "prompt = '>'\noutputs.y = 'y\\?'",
			script: map[string]string{"start": "a=> b=>", "go(a)": "a:x a=> b=y?"},
			want:   "pass ?go(a) !x(a) !y(b)",
		},
		"may be questions that come before a line": {
			spec:   oneOrder,
			test:   "?go(a) !x(a) !y(b) delta",
			keys:   "outputs.x = 'x\\?'",
			script: map[string]string{"go(a)": "b:y a=x?"},
			want:   "pass ?go(a) !x(a) !y(b) delta",
		},
		"are no questions where the lines are enough": {
			spec:   anyOrder,
			test:   "?go(a) !x(a) !y(b) delta",
			keys:   "outputs.more = 'more\\?'",
			script: map[string]string{"go(a)": "a:x b:y b=more?"},
			want:   "pass ?go(a) !x(a) !y(b) delta",
		},
		"include the end of a connection": {
			spec:   twoClients + "s -> t : !hi(b) ?go(a) !closed(b)",
			test:   "!hi(b) ?go(a) !closed(b)",
			keys:   exit,
			script: map[string]string{"start": "b:hi", "go(a)": "b!"},
			want:   "pass !hi(b) ?go(a) !closed(b)",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			keys := fmt.Sprintf("clients = ['a', 'b']\nquiescence = '1s'\nconnect = %q\n", serveTwo(t, c.script))
			target, _ := readHarness(t, model(t, c.spec), keys+c.keys)
			r := runOne(t, c.spec, c.test, target)
			require.Equal(t, c.want, r.Verdict.String()+" "+strings.ReplaceAll(r.Trace.String(), `"`, ""), r.Reason)
		})
	}
}

func TestClientsInAHurryWaitForNoSilence(t *testing.T) {
	const (
		spec = twoClients + "s -> t : ?go(a)\nt -> s : !x(a) !y(b)\nt -> s : !y(b) !x(a)\ns -> s : ?go(b) !z(b)"
		test = "?go(a) !y(b) !x(a) delta ?go(b) !z(b)"
	)
	address := serveTwo(t, map[string]string{"go(a)": "a:x b:y", "go(b)": "b:z"})
	target, _ := readHarness(t, model(t, spec), fmt.Sprintf("%sclients = ['a', 'b']\nconnect = %q", hurry, address))
	require.Equal(t, runner.Pass, runOne(t, spec, test, target).Verdict)
}

func TestInAHurryAQuestionComesBeforeAnotherClientsLine(t *testing.T) {
	const (
		test = "?go(a) !ask(b) !x(a)"
		spec = twoClients + "s -> t : " + test
	)
	address := serveTwo(t, map[string]string{"go(a)": "a:x b=well?"})
	keys := fmt.Sprintf("%sclients = ['a', 'b']\nconnect = %q\noutputs.ask = 'well.'", hurry, address)
	target, _ := readHarness(t, model(t, spec), keys)
	require.Equal(t, runner.Pass, runOne(t, spec, test, target).Verdict)
}

func TestEachHTTPClientHasItsOwnCookies(t *testing.T) {
	address := serveHTTP(t, func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "seen", Value: "yes"})
		fmt.Fprint(w, len(r.Cookies()))
	})
	const keys = "clients = ['a', 'b']\nignore = ['HTTP 200']\noutputs.n = '(\\d)'\ninputs.get = {}"
	const row = `?"get(a)" !"n(a,0)" ?"get(b)" !"n(b,0)" ?"get(a)" !"n(a,1)" ?"get(b)" !"n(b,2)"`
	r := overHTTP(t, address, row, keys)
	require.Equal(t, runner.Fail, r.Verdict)
	require.Len(t, r.Trace, 8)
	require.Equal(t, []string{"b> GET /", "b> Cookie: seen=…", "b< HTTP 200", "b< 1"}, transcriptOf(r)[10:])
}
