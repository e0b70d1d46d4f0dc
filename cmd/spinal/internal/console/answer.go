package console

import (
	"bufio"
	"bytes"
	"io"
	"sync"

	"spinal/cmd/spinal/internal/report"
)

// An answer is standard output as a job sees it. The console can take it away between any two writes, and the job
// then never prints again. So there is one answer, and the console knows how to end it.
type answer struct {
	// lock guards all the rest, until the job is over or abandoned.
	lock      sync.Mutex
	buffer    *bufio.Writer
	abandoned bool
	// begun says that the job has printed something, and midLine that this does not end with a line.
	begun, midLine bool
	// early is nil until the job has announced a report. Printing that does not count as having begun.
	early report.Early
	// last is nil until the job has returned its report.
	last report.Report
}

func newBuffer(w io.Writer) *bufio.Writer {
	const size = 64 << 10 // as much as a pipe holds
	return bufio.NewWriterSize(w, size)
}

// enter takes the lock for the job. It never returns if that has been abandoned: the program is about to end.
func (a *answer) enter() {
	a.lock.Lock()
	if a.abandoned {
		a.lock.Unlock()
		select {}
	}
}

// abandon takes the output from the job.
func (a *answer) abandon() {
	a.lock.Lock()
	defer a.lock.Unlock()
	a.abandoned = true
}

// announce prints an early report and keeps it.
func (a *answer) announce(r report.Early, text []byte) {
	a.enter()
	defer a.lock.Unlock()
	a.early = r
	_, _ = a.buffer.Write(text) // the buffer keeps the error
	_ = a.buffer.Flush()
}

// expect says which report the job is about to print.
func (a *answer) expect(r report.Report) {
	a.enter()
	defer a.lock.Unlock()
	a.last = r
}

func (a *answer) Write(data []byte) (int, error) {
	a.enter()
	defer a.lock.Unlock()
	if len(data) > 0 {
		a.begun = true
		a.midLine = !bytes.HasSuffix(data, []byte("\n"))
	}
	return a.buffer.Write(data)
}

func (a *answer) Flush() error {
	a.enter()
	defer a.lock.Unlock()
	return a.buffer.Flush()
}

// A draft is output that is kept in memory.
type draft struct{ bytes.Buffer }

func (*draft) Flush() error { return nil }
