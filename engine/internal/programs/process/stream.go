// Package process starts processes, opens connections, and exchanges text with them. It leaves
// nothing running, and waits only for events, never for a fixed time.
package process

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"time"
)

// What a [Stream] can return, besides [io.EOF] and the cause of its context.
var (
	ErrSilence    = errors.New("nothing came in time")
	ErrLongLine   = errors.New("the program printed a line of more than 1 MiB")
	ErrNotReading = errors.New("the program does not read its input")
)

const (
	// maxLine keeps a program that never ends its line from filling the memory.
	maxLine = 1 << 20
	// chunk is the least room that a read gets.
	chunk = 4096
)

// A source is what a program prints to, and a sink what it reads from.
type (
	source interface {
		io.ReadCloser
		SetReadDeadline(time.Time) error
	}
	sink interface {
		io.WriteCloser
		SetWriteDeadline(time.Time) error
	}
)

// A Stream is the text to and from a program. It is for one goroutine.
type Stream struct {
	ctx     context.Context
	in      sink
	out     source
	unwatch func() bool
	// unread has arrived, and has not been taken yet.
	unread []byte
	// wasReset says that the text has not ended in an orderly way.
	ended, wasReset bool
	// unended is the last line, if it had no end.
	unended string
	// escapes is nil unless the text comes from a terminal.
	escapes *escapeFilter
}

// newStream returns a stream whose waits end when ctx does. It stays open then, lest a program that prints as it
// leaves die of that.
func newStream(ctx context.Context, in sink, out source) *Stream {
	s := &Stream{ctx: ctx, in: in, out: out}
	s.unwatch = context.AfterFunc(ctx, func() {
		// These fail only for what is closed, and nobody waits for that.
		_ = in.SetWriteDeadline(time.Now())
		_ = out.SetReadDeadline(time.Now())
	})
	return s
}

// Fill waits until the deadline at most for more text. Even after the deadline, it takes what has
// arrived. At the end of the text it returns [io.EOF], once a last line without an end has been given one.
//
// A connection that is reset has ended too: a correct server that closes with input unread resets it.
func (s *Stream) Fill(deadline time.Time) error {
	if len(s.unread) > maxLine {
		return ErrLongLine
	}
	n, err := s.read(deadline)
	switch {
	case s.ctx.Err() != nil:
		return context.Cause(s.ctx)
	case n > 0:
		return nil
	case errors.Is(err, os.ErrDeadlineExceeded):
		return ErrSilence
	}
	s.ended = true
	s.wasReset = s.wasReset || !errors.Is(err, io.EOF)
	if len(s.unread) == 0 || bytes.HasSuffix(s.unread, []byte("\n")) {
		return io.EOF
	}
	s.unended = string(s.unread[bytes.LastIndexByte(s.unread, '\n')+1:])
	s.unread = append(s.unread, '\n')
	return nil
}

// read adds to the unread text, and returns how much has arrived.
func (s *Stream) read(deadline time.Time) (n int, err error) {
	if s.ended {
		return 0, io.EOF
	}
	s.unread = slices.Grow(s.unread, chunk)
	room := s.unread[len(s.unread):cap(s.unread)]
	err = os.ErrDeadlineExceeded
	if time.Now().Before(deadline) {
		n, err = readUntil(s.ctx, s.out, room, deadline)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		n, err = readArrived(s.out, room)
	}
	kept := n
	if s.escapes != nil {
		kept = s.escapes.apply(room[:n])
	}
	s.unread = s.unread[:len(s.unread)+kept]
	return n, err
}

func readUntil(ctx context.Context, out source, room []byte, deadline time.Time) (int, error) {
	if err := out.SetReadDeadline(deadline); err != nil {
		return 0, err
	}
	if ctx.Err() != nil { // the deadline that its end has set may just have been replaced
		return 0, context.Cause(ctx)
	}
	return out.Read(room)
}

// readBriefly stands in for a read that does not wait, where there is none.
func readBriefly(out source, room []byte) (int, error) {
	return readUntil(context.Background(), out, room, time.Now().Add(time.Millisecond))
}

// Line takes the next line, without its LF or CRLF, if all of it has arrived.
func (s *Stream) Line() (string, bool) {
	line, rest, found := bytes.Cut(s.unread, []byte("\n"))
	if !found {
		return "", false
	}
	s.unread = rest
	return strings.TrimSuffix(string(line), "\r"), true
}

// EndLine gives the text that has arrived a line end, if it lacks one.
func (s *Stream) EndLine() {
	if len(s.unread) > 0 && !bytes.HasSuffix(s.unread, []byte("\n")) {
		s.unread = append(s.unread, '\n')
	}
}

// Unread returns the text that has arrived and has not been taken.
func (s *Stream) Unread() string { return string(s.unread) }

// UnreadSize returns the length of that text.
func (s *Stream) UnreadSize() int { return len(s.unread) }

// Unfinished returns the text after the last line end that has arrived. At the end of the text, that is the line
// which [Stream.Fill] has given an end, if any.
func (s *Stream) Unfinished() string {
	if s.ended {
		return s.unended
	}
	return string(s.unread[bytes.LastIndexByte(s.unread, '\n')+1:])
}

// Take moves as much of the text that has arrived as fits into room, and returns how much that is.
func (s *Stream) Take(room []byte) int {
	n := copy(room, s.unread)
	s.unread = slices.Delete(s.unread, 0, n)
	return n
}

// Discard takes all the text that has arrived.
func (s *Stream) Discard() { s.unread = s.unread[:0] }

// Ended reports whether the end of the text has been seen.
func (s *Stream) Ended() bool { return s.ended }

// WasReset reports whether a connection has ended by a reset, which may have cut its text off.
func (s *Stream) WasReset() bool { return s.wasReset }

// Send writes a text. It is no error if the program has gone: reading will tell how.
func (s *Stream) Send(text string, deadline time.Time) error {
	err := s.in.SetWriteDeadline(deadline)
	if err == nil && s.ctx.Err() == nil {
		_, err = io.WriteString(s.in, text)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) && s.ctx.Err() == nil {
		return ErrNotReading
	}
	return context.Cause(s.ctx)
}

// CloseInput tells the program that nothing more will come. What it prints can still be read.
func (s *Stream) CloseInput() {
	if conn, isConnection := s.in.(*net.TCPConn); isConnection {
		_ = conn.CloseWrite() // the other side may have gone
		return
	}
	s.in.Close()
}

// Drain discards whole lines until the end of the text or the deadline, so that a program is not blocked as it leaves.
// It reports false if the program floods, so that its last line is unfinished only by chance.
func (s *Stream) Drain(deadline time.Time) (dry bool) {
	const (
		lateReads = 2 // one for what has arrived, and one to see that no more has
		flood     = 64 << 10
	)
	discarded := 0
	for late := 0; late < lateReads; {
		if !time.Now().Before(deadline) {
			late++
		}
		lines := bytes.LastIndexByte(s.unread, '\n') + 1
		discarded += lines
		s.unread = s.unread[lines:]
		if s.Fill(deadline) != nil {
			return s.ended || discarded < flood
		}
	}
	return false
}

// abandon closes the input, and discards what comes until the stream is closed.
func (s *Stream) abandon() {
	s.unwatch()
	s.CloseInput()
	if s.out.SetReadDeadline(time.Time{}) == nil {
		go func() { _, _ = io.Copy(io.Discard, s.out) }()
	}
}

// Close ends both directions.
func (s *Stream) Close() {
	s.unwatch()
	s.in.Close()
	s.out.Close()
}

// relay returns a source that has what comes from out, and a writer that adds to that.
func relay(out io.ReadCloser) (source, io.Writer) {
	near, far := net.Pipe()
	go func() {
		defer far.Close()
		defer out.Close()
		_, _ = io.Copy(far, out) // it ends when either does
	}()
	return near, far
}
