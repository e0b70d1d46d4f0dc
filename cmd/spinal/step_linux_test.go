package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/require"
)

const stepPrompt = "step> "

const counterModel = `features fast, loud
var n : 0..2 = 0
initial s
s -> s : ?add(1) / n := n + 1
s -> s : ?add(2) [fast] / n := n + 2
s -> t : ?echo [loud]
t -> s : !echo
t -> t : ?echo
s -> s : ?back
`

// A stepSession is "spinal step" on a terminal of its own.
type stepSession struct {
	t        *testing.T
	spinal   *exec.Cmd
	keyboard io.Writer
	screen   *bufio.Reader
}

func startStep(t *testing.T, arguments ...string) *stepSession {
	spinal := exec.CommandContext(t.Context(), "spinal", append([]string{"step", "counter.iofts"}, arguments...)...)
	spinal.Dir = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(spinal.Dir, "counter.iofts"), []byte(counterModel), 0o666))
	terminal, err := pty.Start(spinal)
	require.NoError(t, err)
	t.Cleanup(func() { terminal.Close() })
	return &stepSession{t: t, spinal: spinal, keyboard: terminal, screen: bufio.NewReader(terminal)}
}

// prompted returns what is shown up to the next prompt.
func (s *stepSession) prompted() string {
	var shown []byte
	for !strings.HasSuffix(string(shown), stepPrompt) {
		next, err := s.screen.ReadByte()
		require.NoError(s.t, err, "%s", shown)
		shown = append(shown, next)
	}
	return strings.ReplaceAll(string(shown), "\r\n", "\n")
}

func (s *stepSession) press(keys string) {
	_, err := io.WriteString(s.keyboard, keys)
	require.NoError(s.t, err)
}

// answer types a line, and returns what follows its echo.
func (s *stepSession) answer(line string) string {
	s.press(line + "\n")
	return strings.TrimPrefix(s.prompted(), line+"\n")
}

// ended returns the rest of the output, and the exit status.
func (s *stepSession) ended() (string, int) {
	shown, _ := io.ReadAll(s.screen) // a terminal that has been closed gives an error in place of an end
	_ = s.spinal.Wait()
	return strings.ReplaceAll(string(shown), "\r\n", "\n"), s.spinal.ProcessState.ExitCode()
}

func TestStepAsksForOneActionAfterAnother(t *testing.T) {
	t.Parallel()
	s := startStep(t)
	require.Contains(t, s.prompted(), `
At the start, for every product

State
  s n=0

Next
  1  ?add(1)
  2  ?add(2)  for fast
  3  ?echo    for loud
  4  ?back
  5  delta
`)
	for _, exchange := range [][2]string{
		{"back", "there is nothing to take back\n"},
		{"2", "\nAfter  ?add(2)  for fast\n\nState\n  s n=2\n"},
		{"add(1)", "counter.iofts:4:1: n becomes 3, which is out of its range (line 2), on the trace ?add(2) ?add(1)"},
		{"", "\nAfter  ?add(2)  for fast\n"},
		{"back", "\nAt the start"},
		{`?"add(1)" delta`, "\nAfter  ?add(1) delta  for every product\n"},
		{"!echo", "No product can take !echo here.\n\n" + stepPrompt},
		{"?ecko", "The model has no visible action ?ecko; did you mean ?echo?\n"},
		{"ecko", "nothing called ecko can come next; did you mean ?echo?\n"},
		{"add", "nothing called add can come next; did you mean ?add(1)?\n"},
		{"6", "the list has 5 actions, and no number 6\n"},
		{"?add(1", `column 7: expected "," or ")"`},
		{"back two", `expected "back", or "back" and a number of actions`},
		{"help", "Type the number or name"},
		{"echo", "\nAfter  ?add(1) delta ?echo  for loud\n"},
		{"echo", "that could be ?echo or !echo\n"},
		{"back 2", "\nAfter  ?add(1)  for every product\n"},
		{"?back !echo", "\nAfter  ?add(1) ?back  for every product\n"},
	} {
		shown := s.answer(exchange[0])
		require.True(t, strings.HasPrefix(shown, exchange[1]), "%q gives\n%s", exchange[0], shown)
	}
	s.press("quit\n")
	shown, status := s.ended()
	require.Equal(t, "quit\nTo see this place again:  spinal step counter.iofts '?add(1) ?back'\n", shown)
	require.Zero(t, status)
}

func TestStepEndsCleanlyAtTheEndOfTheInputAndAtCtrlC(t *testing.T) {
	t.Parallel()
	for _, key := range []string{"\x04", "\x03"} {
		s := startStep(t, "--product", "loud")
		require.NotContains(t, s.prompted(), "?add(2)")
		s.answer("2")
		s.press(key)
		shown, status := s.ended()
		require.Equal(t, "\nTo see this place again:  spinal step counter.iofts --product loud '?echo'\n",
			strings.Replace(shown, "^C", "", 1))
		require.Zero(t, status)
	}
}

func TestStepShowsNoProgressWhileItWaits(t *testing.T) {
	t.Parallel()
	s := startStep(t)
	s.prompted()
	time.Sleep(700 * time.Millisecond) // longer than progress takes to appear
	s.press("quit\n")
	shown, _ := s.ended()
	require.Equal(t, "quit\n", shown)
}

func TestStepKeepsToItsTimeLimitWhileItWaits(t *testing.T) {
	t.Parallel()
	shown, status := startStep(t, "--timeout", "300ms").ended()
	require.Contains(t, shown, "spinal: undecided: the time limit")
	require.Equal(t, 3, status)
}

func TestStepAsksNothingWithATraceOrInJSON(t *testing.T) {
	t.Parallel()
	for argument, want := range map[string]string{"": "At the start", "--json": `"state_count": 1`} {
		shown, status := startStep(t, argument).ended()
		require.Contains(t, shown, want)
		require.NotContains(t, shown, stepPrompt)
		require.Zero(t, status)
	}
}
