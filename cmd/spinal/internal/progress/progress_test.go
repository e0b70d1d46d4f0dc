package progress_test

import (
	"io"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rivo/uniseg"
	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/progress"
)

const stage = "checking: 1,234,567 states; open: overload & !parking"

// A terminal keeps what is written to it.
type terminal struct {
	mutex   sync.Mutex
	written strings.Builder
	columns int
}

func (t *terminal) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.written.Write(data)
}

func (t *terminal) width() int {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.columns
}

// resize also forgets what has been written.
func (t *terminal) resize(columns int) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.columns = columns
	t.written.Reset()
}

// after waits, and returns all that has been written by then.
func (t *terminal) after(d time.Duration) string {
	time.Sleep(d)
	synctest.Wait()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.written.String()
}

// onTerminal runs a test with a line that has just been started, on a clock that only sleeping moves.
func onTerminal(t *testing.T, columns int, test func(*testing.T, *progress.Line, *terminal)) {
	synctest.Test(t, func(t *testing.T) {
		screen := &terminal{columns: columns}
		line := progress.Start(screen, screen.width)
		defer time.Sleep(time.Second) // for the line to see that it is stopped
		defer line.Stop()
		test(t, line, screen)
	})
}

func requireWithin(t *testing.T, columns int, written string) {
	require.NotEmpty(t, written)
	for drawn := range strings.SplitSeq(written, "\r") {
		require.Less(t, uniseg.StringWidth(drawn), columns, "%q", drawn)
	}
}

func TestOnlyLongWorkIsShown(t *testing.T) {
	onTerminal(t, 80, func(t *testing.T, line *progress.Line, screen *terminal) {
		line.Report(stage, 0)
		require.Empty(t, screen.after(300*time.Millisecond))
		require.Contains(t, screen.after(700*time.Millisecond), stage+" [1s]")
	})
}

func TestTheLineNeverWraps(t *testing.T) {
	for _, text := range []string{stage, strings.Repeat("過負荷 & ", 40), strings.Repeat("e\u0301", 200)} {
		for columns := 12; columns < 100; columns++ {
			onTerminal(t, columns, func(t *testing.T, line *progress.Line, screen *terminal) {
				line.Report(text, 0.5)
				requireWithin(t, columns, screen.after(time.Second))
			})
		}
	}
}

func TestTheLineFollowsTheWindow(t *testing.T) {
	onTerminal(t, 100, func(t *testing.T, line *progress.Line, screen *terminal) {
		line.Report(stage, 0)
		require.Contains(t, screen.after(time.Second), stage)

		screen.resize(50)
		narrow := screen.after(time.Second)
		requireWithin(t, 50, narrow)
		require.Contains(t, narrow, "checking: 1,234,567 states; open: o... [2s]")

		screen.resize(100)
		require.Contains(t, screen.after(time.Second), stage)
	})
}

func TestANameCannotControlTheTerminal(t *testing.T) {
	onTerminal(t, 80, func(t *testing.T, line *progress.Line, screen *terminal) {
		line.Report("open: \x1b[2J\n\t\r\u009b\u202e\xff[red]größe", 0)
		require.Contains(t, screen.after(time.Second), "open: ?[2J?????\ufffd[red]größe")
	})
}

func TestTheLineIsClearedForOtherOutputAndComesBack(t *testing.T) {
	onTerminal(t, 80, func(t *testing.T, line *progress.Line, screen *terminal) {
		line.Report(stage, 0)
		screen.after(time.Second)
		_, err := io.WriteString(line.Around(screen), "a verdict\n")
		require.NoError(t, err)
		require.Regexp(t, `\r {58,}\ra verdict\n$`, screen.after(0))

		_, below, _ := strings.Cut(screen.after(time.Second), "a verdict\n")
		require.Contains(t, below, stage)
		line.Stop()
		require.Regexp(t, `\r {58,}\r$`, screen.after(time.Second))
	})
}
