package process

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"sync"
)

// keptLog is how many bytes from the end of a log are kept.
const keptLog = 4096

// JoinLogs returns the end of two logs, one after the other. For wholeLines, see [Command].
func JoinLogs(earlier, later string, wholeLines bool) string {
	joined := log{wholeLines: wholeLines}
	_, _ = joined.Write([]byte(earlier + later)) // it cannot fail
	return joined.take(true)
}

// A log keeps the end of what a process prints beside its outputs.
type log struct {
	mutex sync.Mutex
	bytes []byte
	// wholeLines is as in [Command], and startsMidLine says that the start of the first line has been dropped.
	wholeLines, startsMidLine bool
	// forward, unless it is nil, gets all that is written.
	forward io.Writer
}

func (l *log) Write(b []byte) (int, error) {
	l.mutex.Lock()
	l.bytes = append(l.bytes, b...)
	if excess := len(l.bytes) - keptLog; excess > 0 {
		l.startsMidLine = l.bytes[excess-1] != '\n'
		l.bytes = slices.Delete(l.bytes, 0, excess)
	}
	forward := l.forward
	l.mutex.Unlock()
	if forward != nil {
		_, _ = forward.Write(b) // the connection that it was for may be over
	}
	return len(b), nil
}

func (l *log) forwardTo(w io.Writer) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.forward = w
}

// take returns the text, and takes it out of the log. isOver says that no more will come.
func (l *log) take(isOver bool) string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	end := len(l.bytes)
	if l.wholeLines && !isOver {
		end = bytes.LastIndexByte(l.bytes, '\n') + 1
	}
	text := string(l.bytes[:end])
	l.bytes = slices.Delete(l.bytes, 0, end)
	if l.wholeLines && l.startsMidLine && end > 0 {
		_, text, _ = strings.Cut(text, "\n")
		text = "…\n" + text
		l.startsMidLine = false
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
