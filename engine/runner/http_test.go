package runner_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

const httpKey = "protocol = 'http'\n"

// overHTTP runs a row, which is the whole model, against the server at an address.
func overHTTP(t *testing.T, address net.Addr, row, keys string) runner.Result {
	spec := "initial s\ns -> s : " + row
	target, _ := readHarness(t, model(t, spec), fmt.Sprintf("%sconnect = %q\n%s", httpKey, address, keys))
	return runOne(t, spec, row, target)
}

func serveHTTP(t *testing.T, handler http.HandlerFunc) net.Addr {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.Listener.Addr()
}

// serveRaw calls answer for each request, and closes the connection once that returns false.
func serveRaw(t *testing.T, answer func(*net.TCPConn) bool) *net.TCPListener {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	serve := func(conn *net.TCPConn) {
		defer conn.Close()
		for requests := bufio.NewReader(conn); ; {
			if _, err := http.ReadRequest(requests); err != nil || !answer(conn) {
				return
			}
		}
	}
	go func() {
		for conn, err := listener.AcceptTCP(); err == nil; conn, err = listener.AcceptTCP() {
			go serve(conn)
		}
	}()
	return listener
}

func TestAnHTTPResponseBecomesLines(t *testing.T) {
	for name, c := range map[string]struct{ response, keys, outputs string }{
		"text": {"200 OK\r\n\r\na\r\n\nb", "", `!"HTTP 200" !a !"" !b`},
		"JSON": {
			"201 OK\r\n\r\n{ \"b\": [1.50, \"<x y>\"],\n \"a\": 12345678901234567890 }\n",
			`outputs.json = '\Q{"a":12345678901234567890,"b":[1.50,"<x y>"]}'`,
			`!"HTTP 201" !json`,
		},
		"chunks": {
			"200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n1\r\nb\r\n0\r\n\r\n",
			"show_headers = ['Transfer-Encoding']",
			`!"HTTP 200" !"Transfer-Encoding: chunked" !ab`,
		},
		"a redirect, which is not followed": {
			"302 Found\r\nlocation: /b\r\nX: 1\r\nX: 2\r\nY: 3\r\n\r\n",
			"show_headers = ['X', 'Absent', 'Location']",
			`!"HTTP 302" !"X: 1" !"X: 2" !"Location: /b"`,
		},
		"an announcement first": {"103 Hints\r\n\r\nHTTP/1.1 204 OK\r\n\r\n", "", `!"HTTP 204"`},
		"binary":                {"200 OK\r\n\r\n\x00\xff\n", "outputs.blob = 'binary: 3 bytes, .*'", `!"HTTP 200" !blob`},
	} {
		t.Run(name, func(t *testing.T) {
			server := serveRaw(t, func(conn *net.TCPConn) bool {
				fmt.Fprint(conn, "HTTP/1.1 "+c.response)
				return false
			})
			row := strings.Repeat("?get "+c.outputs+" ", 3)
			r := overHTTP(t, server.Addr(), row, c.keys+"\ninputs.get = {}")
			require.Equal(t, runner.Pass, r.Verdict, "%s: %s", r.Trace, r.Reason)
		})
	}
}

func TestHTTPKeepsCookiesAndTokensWithinATest(t *testing.T) {
	t.Setenv("HTTP_PROXY", "no proxy")
	address := serveHTTP(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			body, _ := io.ReadAll(r.Body) // a part of it is wrong too
			http.SetCookie(w, &http.Cookie{Name: "sid", Value: "crumbs"})
			w.Header().Set("Location", "/s/hunter2")
			fmt.Fprintf(w, "%s\nTOKEN hunter2", body)
			return
		}
		fmt.Fprintf(w, "%s %d %t", r.Host, len(r.Cookies()), r.Header.Get("Key") == "hunter2")
	})
	const (
		spec = `initial s
			s -> t : ?read !"shop 0 false" ?login !"Location: /s/{token}" !ann !token ?read !"shop 1 true"`
		keys = `remember = ["token"]
			show_headers = ["Location"]
			ignore = ["HTTP 200"]
			outputs.token = 'TOKEN (?P<token>\w+)'
			inputs.login = { method = "POST", body = "ann", headers.Host = "shop" }
			inputs.read = { headers = { Key = "{token}", Host = "shop" } }`
	)
	_, test, _ := strings.Cut(spec, " : ")
	target, _ := readHarness(t, model(t, spec), fmt.Sprintf("%sconnect = %q\n%s", httpKey, address, keys))
	report, err := runner.Run(t.Context(), model(t, spec), target, runner.Options{Tests: traces(t, test, test)})
	require.NoError(t, err)
	require.Equal(t, 2, report.Count(runner.Pass), "%+v", report.Results)

	wrong := strings.Replace(test, "1 true", "2 true", 1)
	transcript := transcriptOf(overHTTP(t, address, wrong, keys))
	require.Subset(t, transcript, []string{"> POST /", "> ann", "< TOKEN {token}", "> Key: {token}", "> Cookie: sid=…"})
	require.NotRegexp(t, "hunter2|crumbs", transcript)
}

func TestAnHTTPServerThatGoesWrongFails(t *testing.T) {
	writing := func(start, repeated string) func(*net.TCPConn) bool {
		return func(conn *net.TCPConn) bool {
			_, err := fmt.Fprint(conn, start)
			for err == nil && repeated != "" {
				_, err = fmt.Fprint(conn, strings.Repeat(repeated, 1000))
			}
			return true
		}
	}
	const ok = "HTTP/1.1 200 OK\r\n"
	for reason, answer := range map[string]func(*net.TCPConn) bool{
		"closed the connection without an answer": func(conn *net.TCPConn) bool { return conn.SetLinger(0) != nil },
		"before it had sent a whole HTTP response": func(conn *net.TCPConn) bool {
			return !writing(ok+"Content-Length: 9\r\n\r\na", "")(conn)
		},
		"the server did not answer within":   writing("", ""),
		"the response did not end within":    writing(ok+"\r\na", ""),
		"the response has more than 16 MiB":  writing(ok+"\r\n", "endless\n"),
		"has more than 16 MiB":               writing(ok, "Header: endless\r\n"),
		"the body has more than 100000":      writing(ok+"Content-Length: 200000\r\n\r\n", "\n"),
		"the server's answer is no HTTP: ma": writing("+OK\r\n", ""),
	} {
		t.Run(reason, func(t *testing.T) {
			t.Parallel()
			var requests atomic.Int64
			server := serveRaw(t, func(conn *net.TCPConn) bool {
				requests.Add(1)
				return answer(conn)
			})
			r := overHTTP(t, server.Addr(), `?get !"HTTP 200"`, "quiescence = '1ms'\nstartup = '0s'\ninputs.get = {}")
			require.Equal(t, "fail ?get", r.Verdict.String()+" "+r.Trace.String())
			require.Contains(t, r.Reason, reason)
			require.EqualValues(t, 1, requests.Load(), "no request is sent again")
		})
	}
}

func TestAnHTTPServerMayCloseIfTheModelSaysSo(t *testing.T) {
	server := serveRaw(t, func(*net.TCPConn) bool { return false })
	r := overHTTP(t, server.Addr(), "?get !closed ?get !closed", exit+"inputs.get = {}")
	require.Equal(t, runner.Pass, r.Verdict, r.Reason)
}

func TestAnHTTPServerThatStopsListeningHasGone(t *testing.T) {
	var server atomic.Pointer[net.TCPListener]
	server.Store(serveRaw(t, func(conn *net.TCPConn) bool {
		server.Load().Close()
		fmt.Fprint(conn, "HTTP/1.0 200 OK\r\n\r\n")
		return false
	}))
	r := overHTTP(t, server.Load().Addr(), `?get !"HTTP 200" ?get !"HTTP 200"`, "inputs.get = {}")
	require.Equal(t, runner.Fail, r.Verdict)
	require.Contains(t, r.Reason, "the server has gone: ")
}

func TestAnHTTPServerThatDiesHasCrashed(t *testing.T) {
	const spec = "initial s\ns -> s : ?get !\"HTTP 200\""
	target, _ := harnessed(t, spec, server+httpKey+"inputs.get = {}", "GET / HTTP/1.1: complain oh no, exit 3")
	r := runOne(t, spec, `?get !"HTTP 200"`, target)
	require.Equal(t, "the program crashed: exit status 3", r.Reason)
	require.Equal(t, "oh no\n", r.Stderr)
}

const noContent = "HTTP/1.1 204 OK\r\n\r\n"

func TestNoRequestFollowsOneThatAsksToClose(t *testing.T) {
	var used sync.Map
	server := serveRaw(t, func(conn *net.TCPConn) bool {
		if _, again := used.LoadOrStore(conn, true); again {
			return false
		}
		fmt.Fprint(conn, noContent)
		return true
	})
	r := overHTTP(t, server.Addr(), `?get !"HTTP 204" ?get !"HTTP 204"`, "inputs.get.headers.Connection = 'TE, Close'")
	require.Equal(t, runner.Pass, r.Verdict, r.Reason)
}

func TestAResetCutsABodyOffUnlessTheRequestHadOne(t *testing.T) {
	server := serveRaw(t, func(conn *net.TCPConn) bool {
		fmt.Fprint(conn, "HTTP/1.0 200 OK\r\n\r\nok")
		return conn.SetLinger(0) != nil
	})
	const row = `?get !"HTTP 200" !ok`
	require.Contains(t, overHTTP(t, server.Addr(), row, "inputs.get = {}").Reason, "the server reset the connection")
	require.Equal(t, runner.Pass, overHTTP(t, server.Addr(), row, "inputs.get.body = 'unread'").Verdict)
}

func TestABodyThatEndsWithTheServerIsCutOff(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells that a process is dying")
	}
	const (
		row  = `?get !"HTTP 200" !ok`
		spec = "initial s\ns -> s : " + row
	)
	target, _ := harnessed(t, spec, server+httpKey+"inputs.get = {}", "GET / HTTP/1.1: HTTP/1.0 200 OK, , ok, exit 3")
	r := runOne(t, spec, row, target)
	require.Equal(t, "?get: the program crashed: exit status 3", r.Trace.String()+": "+r.Reason)
}

func TestOnlyAnIdleNoticeMayFollowAResponse(t *testing.T) {
	const more = "the server sent more after the end of a response"
	for surplus, reason := range map[string]string{
		"Traceback\n":                  more,
		noContent:                      more,
		"HTTP/1.1 408 Timeout\r\n\r\n": "",
	} {
		server := serveRaw(t, func(conn *net.TCPConn) bool {
			fmt.Fprint(conn, noContent+surplus)
			return false
		})
		r := overHTTP(t, server.Addr(), `?get !"HTTP 204" ?get !"HTTP 204"`, "inputs.get = {}")
		require.Equal(t, reason, r.Reason)
		require.Equal(t, reason != "", r.Trace.String() == "?get")
	}
}

func TestTextAfterTheLastResponseFailsToo(t *testing.T) {
	const (
		row  = `?get !"HTTP 204"`
		spec = "initial s\ns -> s : " + row
	)
	for last, want := range map[string]runner.Verdict{"Traceback": runner.Fail, "HTTP/1.1 400 Empty": runner.Pass} {
		target, _ := harnessed(t, spec, server+httpKey+"inputs.get = {}", "GET / HTTP/1.1: raw "+noContent, "end: "+last)
		require.Equal(t, want, runOne(t, spec, row, target).Verdict)
	}
}

func TestTheExitOfAnHTTPServerIsAnOutputIfTheModelHasOne(t *testing.T) {
	const (
		keys = server + httpKey + exit + "inputs.get = {}"
		row  = `?get !closed !exit(3) ?get delta`
	)
	script := []string{"GET / HTTP/1.1: exit 3"}
	requireHarnessVerdicts(t, map[string]harnessCase{
		"it has": {
			spec:   "initial s\ns -> t : ?get !closed !exit(3)\nt -> t : ?get",
			test:   row,
			keys:   keys,
			script: script,
			want:   "pass " + row,
		},
		"it has none": {
			spec:   "initial s\ns -> t : ?get !closed",
			test:   "?get !closed",
			keys:   keys,
			script: script,
			want:   "fail ?get",
			reason: "exit status 3",
		},
	})
}
