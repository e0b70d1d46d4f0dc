package process

import (
	"io"
	"slices"
	"strings"
	"sync"
)

// keptLog is how many bytes from the end of a log are kept.
const keptLog = 4096

// JoinLogs returns the end of two logs, one after the other.
func JoinLogs(earlier, later string) string {
	joined := earlier + later
	return strings.ToValidUTF8(joined[max(0, len(joined)-keptLog):], "")
}

// A log keeps the end of what a process prints beside its outputs.
type log struct {
	mutex sync.Mutex
	bytes []byte
	// forward, unless it is nil, gets all that is written.
	forward io.Writer
}

func (l *log) Write(b []byte) (int, error) {
	l.mutex.Lock()
	l.bytes = append(l.bytes, b...)
	l.bytes = slices.Delete(l.bytes, 0, max(0, len(l.bytes)-keptLog))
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

// take returns the text, and empties the log.
func (l *log) take() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	text := strings.ToValidUTF8(string(l.bytes), "\uFFFD")
	l.bytes = nil
	return text
}
