package program

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

const (
	// keptStderr is how many bytes from the end of standard error are kept.
	keptStderr = 4096
	// farewell is how long a process may take to leave once its input is closed.
	farewell = 100 * time.Millisecond
)

// process is a peer that is started here. Its pipes are our own, since those of package exec are
// closed when it exits, with its last line perhaps unread.
type process struct {
	stdin, stdout, stderr *os.File
	kill                  func()
	mark                  string // in its environment, and so in that of descendants which leave its group

	exited chan struct{}
	err    error // may be read once exited is closed

	tail    tail
	drained chan struct{}
}

// Start runs a command as it is given, through no shell, with more variables in its environment.
func Start(ctx context.Context, command, environment []string) (_ *Program, err error) {
	var ours, theirs [3]*os.File
	defer func() {
		for i := range theirs {
			if theirs[i].Close(); err != nil {
				ours[i].Close()
			}
		}
	}()
	for i := range ours {
		if ours[i], theirs[i], err = os.Pipe(); err != nil {
			return nil, err
		}
	}
	ours[0], theirs[0] = theirs[0], ours[0]

	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirs[0], theirs[1], theirs[2]
	mark := fmt.Sprintf("SPINAL_RUN=%016x", rand.Uint64())
	cmd.Env = append(append(os.Environ(), environment...), mark)
	p := &process{mark: mark, stdin: ours[0], stdout: ours[1], stderr: ours[2], exited: make(chan struct{}), drained: make(chan struct{})}
	if p.kill, err = startGroup(cmd); err != nil {
		return nil, err
	}
	go func() {
		defer close(p.exited)
		p.err = cmd.Wait()
	}()
	go func() {
		defer close(p.drained)
		_, _ = io.Copy(&p.tail, p.stderr) // it ends when the pipe does
	}()
	return attach(ctx, p), nil
}

func (p *process) Read(b []byte) (int, error)  { return p.stdout.Read(b) }
func (p *process) Write(b []byte) (int, error) { return p.stdin.Write(b) }

func (p *process) crash(ctx context.Context, deadline time.Time) error {
	select {
	case <-p.exited:
	case <-ctx.Done():
	case <-time.After(time.Until(deadline)):
	}
	select {
	case <-p.exited:
		return p.err
	default:
		return nil
	}
}

func (p *process) stop(polite bool) string {
	await := func(event chan struct{}) {
		select {
		case <-event:
		case <-time.After(farewell):
		}
	}
	if p.stdin.Close(); polite {
		await(p.exited)
	}
	p.kill()
	killMarked(p.mark)
	await(p.exited)
	await(p.drained)
	p.stdout.Close()
	p.stderr.Close()
	return p.tail.String()
}

// A tail keeps the end of what is written to it.
type tail struct {
	sync.Mutex
	bytes []byte
}

func (t *tail) Write(b []byte) (int, error) {
	t.Lock()
	defer t.Unlock()
	t.bytes = append(t.bytes, b...)
	t.bytes = t.bytes[:copy(t.bytes, t.bytes[max(0, len(t.bytes)-keptStderr):])]
	return len(b), nil
}

func (t *tail) String() string {
	t.Lock()
	defer t.Unlock()
	return strings.ToValidUTF8(string(t.bytes), "\uFFFD")
}
