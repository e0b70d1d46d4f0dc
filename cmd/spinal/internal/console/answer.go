package console

import (
	"bufio"
	"sync"
	"sync/atomic"

	"spinal/cmd/spinal/internal/report"
)

// An answer is standard output as a job sees it. Either the job claims it, by printing or in advance,
// and is then waited for; or the job is abandoned first, and then never prints. So there is one answer.
//
// An early report is the exception. It is printed without a claim, since the job goes on with work that may not stop.
type answer struct {
	buffer *bufio.Writer
	state  atomic.Int32
	// begun says that the job has printed something. Others read it once the job is over or abandoned.
	begun bool
	// early is nil until the job has announced a report. Others read it as they do begun.
	early report.Early
	// announcing is held while that is printed, so that the job is not abandoned halfway.
	announcing sync.Mutex
}

// The states of an answer. It leaves the first just once.
const (
	unclaimed int32 = iota
	claimed
	abandoned
)

// claim never returns if the job has been abandoned: the program is about to end.
func (a *answer) claim() {
	a.state.CompareAndSwap(unclaimed, claimed)
	if a.state.Load() == abandoned {
		select {}
	}
}

// abandon takes the output from a job that has not claimed it, and reports whether it did.
func (a *answer) abandon() bool {
	a.announcing.Lock()
	defer a.announcing.Unlock()
	return a.state.CompareAndSwap(unclaimed, abandoned)
}

// announce prints an early report and keeps it, unless the job has been abandoned.
func (a *answer) announce(r report.Early, printer report.Printer) {
	a.announcing.Lock()
	defer a.announcing.Unlock()
	if a.state.Load() != abandoned {
		a.early = r
		printer.PrintEarly(r)
	}
}

func (a *answer) Write(data []byte) (int, error) {
	a.claim()
	a.begun = true
	return a.buffer.Write(data)
}

func (a *answer) Flush() error {
	a.claim()
	return a.buffer.Flush()
}
