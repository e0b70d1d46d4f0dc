// Package browsertest lets a test use a page in headless Chromium as a person would. Only tests import it.
//
// It speaks the Chrome DevTools Protocol over the pair of pipes that --remote-debugging-pipe asks for: JSON
// messages, each ended by a zero byte. So no port is open, and the few calls need no generated bindings.
package browsertest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// patience is how long the browser may take over anything before it counts as hung.
const patience = 2 * time.Minute

// A Browser is a running Chromium. It serves one test at a time.
type Browser struct {
	requests, answers *os.File
	reader            *bufio.Reader
	lastID            int
	// events has those that have come since the latest tab was opened.
	events []message
}

// A message is the answer to a call, or an event.
type message struct {
	ID      int             `json:"id"`
	Result  json.RawMessage `json:"result"`
	Error   json.RawMessage `json:"error"`
	Session string          `json:"sessionId"`
	Method  string          `json:"method"`
	Params  json.RawMessage `json:"params"`
}

// params are the arguments of a call.
type params map[string]any

// Start starts a browser that ends with the test. Where there is none it skips the test, or fails it if
// $SPINAL_REQUIRE_PROGRAMS is set.
func Start(t *testing.T) *Browser {
	if runtime.GOOS == "windows" {
		t.Skip("on Windows, Go cannot hand the pipes to chromium")
	}
	program, err := exec.LookPath("chromium")
	if err != nil {
		require.Empty(t, os.Getenv("SPINAL_REQUIRE_PROGRAMS"), err)
		t.Skip("chromium is not installed")
	}
	// Its helper processes may still write here when it has ended, which t.TempDir would take for a failure.
	folder, err := os.MkdirTemp("", "spinal-chromium-")
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(folder) })
	log, err := os.Create(filepath.Join(folder, "log"))
	require.NoError(t, err)
	defer log.Close()

	theirRequests, requests, err := os.Pipe()
	require.NoError(t, err)
	defer theirRequests.Close()
	answers, theirAnswers, err := os.Pipe()
	require.NoError(t, err)
	defer theirAnswers.Close()

	command := exec.Command(program, flags(folder)...)
	command.ExtraFiles = []*os.File{theirRequests, theirAnswers}
	command.Env = append(os.Environ(), "XDG_CONFIG_HOME="+folder, "XDG_CACHE_HOME="+folder)
	command.Stderr = log
	require.NoError(t, command.Start())
	t.Cleanup(func() {
		fmt.Fprint(requests, `{"id":0,"method":"Browser.close"}`+"\x00")
		requests.Close()
		overdue := time.AfterFunc(patience, func() { _ = command.Process.Kill() })
		_ = command.Wait() // how it ends says nothing of the page
		overdue.Stop()
		answers.Close()
		if t.Failed() {
			text, _ := os.ReadFile(log.Name())
			t.Logf("chromium wrote:\n%s", text)
		}
	})
	return &Browser{requests: requests, answers: answers, reader: bufio.NewReader(answers)}
}

// flags start the browser with an empty profile, and keep it off the network.
func flags(folder string) []string {
	list := []string{
		"--headless",
		"--remote-debugging-pipe",
		"--user-data-dir=" + filepath.Join(folder, "profile"),
		"--no-first-run",
		"--disable-gpu",
		"--disable-dev-shm-usage",
		"--disable-background-networking",
		"--disable-component-update",
		"--disable-sync",
		"--disable-quic",
		"--no-proxy-server",
		"--host-resolver-rules=MAP * ~NOTFOUND",
	}
	if os.Geteuid() == 0 {
		list = append(list, "--no-sandbox") // it does not start as root otherwise
	}
	return append(list, "about:blank")
}

// call calls a method of a tab's session, or with an empty session of the browser, and returns the result.
func call[Result any](t *testing.T, b *Browser, session, method string, arguments params) (result Result) {
	t.Helper()
	b.lastID++
	request, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Session string `json:"sessionId,omitempty"`
		Method  string `json:"method"`
		Params  params `json:"params,omitempty"`
	}{b.lastID, session, method, arguments})
	require.NoError(t, err)
	_, err = b.requests.Write(append(request, 0))
	require.NoError(t, err)

	answer := b.receive(t)
	for answer.ID != b.lastID {
		answer = b.receive(t)
	}
	require.Empty(t, string(answer.Error), method)
	require.NoError(t, json.Unmarshal(answer.Result, &result))
	return result
}

// receive returns the next message, and keeps it if it is an event.
func (b *Browser) receive(t *testing.T) (m message) {
	t.Helper()
	require.NoError(t, b.answers.SetReadDeadline(time.Now().Add(patience)))
	data, err := b.reader.ReadBytes(0)
	require.NoError(t, err, "chromium does not answer")
	require.NoError(t, json.Unmarshal(data[:len(data)-1], &m))
	if m.Method != "" {
		b.events = append(b.events, m)
	}
	return m
}
