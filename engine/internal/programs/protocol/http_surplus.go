package protocol

import (
	"regexp"
	"strings"
	"time"

	"spinal/engine/internal/programs/session"
	"spinal/internal/lazy"
)

// Nothing may follow a response until the next request. What does is a second response, or a body that is longer than
// its Content-Length. It is looked for at once, before the next request, and as the connection is closed.

var (
	// idleNotice starts what a server may send as it closes a connection that has been idle.
	idleNotice = lazy.Regexp(`^HTTP/1\.[01] 408`)
	// complaint starts what it may answer to the end of its input, if it takes that for a bad request.
	complaint = lazy.Regexp(`^HTTP/1\.[01] 4`)
)

// surplus returns a fault if text has followed the last response, other than what is excused.
func (h *httpConnection) surplus(excused *regexp.Regexp) error {
	if !h.isBetweenRequests || h.reader.Buffered()+h.Stream.UnreadSize() == 0 {
		return nil
	}
	buffered, _ := h.reader.Peek(h.reader.Buffered()) // that much is there
	text := string(buffered) + h.Stream.Unread()
	if excused.MatchString(text) {
		return nil
	}
	h.isBetweenRequests = false
	line, _, _ := strings.Cut(text, "\n")
	h.notePrinted(strings.TrimSuffix(line, "\r"))
	return session.Faultf("the server sent more after the end of a response")
}

// surplusUntil is surplus, once text has come, the connection has ended, or the deadline has passed.
func (h *httpConnection) surplusUntil(deadline time.Time, excused *regexp.Regexp) error {
	if h.isBetweenRequests && h.Stream.UnreadSize() == 0 {
		_ = h.Stream.Fill(deadline) // all that matters is whether text comes
	}
	return h.surplus(excused)
}

// lastSurplus closes the input, and looks for the last time.
func (h *httpConnection) lastSurplus() error {
	if err := h.surplusUntil(time.Time{}, idleNotice()); err != nil {
		return err
	}
	h.closeInput()
	return h.surplusUntil(h.endOfLeave(), complaint())
}
