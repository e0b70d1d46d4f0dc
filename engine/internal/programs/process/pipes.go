package process

import (
	"context"
	"os"
	"sync"
	"time"
)

// pipes holds one end of each of the three pipes to a process.
type pipes struct{ stdin, stdout, log *os.File }

// close closes those that are open.
func (p pipes) close() {
	p.stdin.Close()
	p.stdout.Close()
	p.log.Close()
}

// openPipes returns the ends of the pipes for this process and for the child, or else leaves none open. A terminal
// takes the place of the first two.
func openPipes(terminal bool) (ours, theirs pipes, err error) {
	ours.log, theirs.log, err = os.Pipe()
	switch {
	case err != nil:
	case terminal:
		ours.stdin, theirs.stdin, err = openTerminal()
		ours.stdout = ours.stdin
		theirs.stdout = theirs.stdin
	default:
		theirs.stdin, ours.stdin, err = os.Pipe()
		if err == nil {
			ours.stdout, theirs.stdout, err = os.Pipe()
		}
	}
	if err != nil {
		ours.close()
		theirs.close()
	}
	return ours, theirs, err
}

// stream returns the text through our ends.
func (p pipes) stream(ctx context.Context, terminal bool) *Stream {
	if !terminal {
		return newStream(ctx, sinkOf(p.stdin), sourceOf(p.stdout))
	}
	s := newStream(ctx, &keyboard{File: p.stdin}, p.stdout)
	s.escapes = new(escapeFilter)
	return s
}

// A keyboard is the input of a terminal. That cannot be closed without the output, so it is ended as a person would.
type keyboard struct {
	*os.File
	closing sync.Once
}

// Close types Ctrl-D twice: after an input without a line end, the first only passes that on.
func (k *keyboard) Close() error {
	const typingTime = 10 * time.Millisecond // for a program that has not read what it was sent
	k.closing.Do(func() {
		if k.SetWriteDeadline(time.Now().Add(typingTime)) == nil {
			_, _ = k.WriteString("\x04\x04") // the program may have gone
		}
	})
	return nil
}
