package protocol

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"

	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
)

// An httpConnection is used for one request after another, and is opened again when the server has closed it.
type httpConnection struct {
	*channel
	closesAfter *sync.Map
	incoming    incoming
	reader      *bufio.Reader
	// lastStatus is that of the latest response, and spent says that no request may follow it.
	lastStatus int
	spent      bool
	// isBetweenRequests says that a whole response has come, and that HTTP is still spoken.
	isBetweenRequests bool
}

func newHTTPConnection(c *channel, closesAfter *sync.Map) *httpConnection {
	h := &httpConnection{channel: c, closesAfter: closesAfter}
	h.reader = bufio.NewReader(&h.incoming)
	return h
}

// incoming is the text of one response.
type incoming struct {
	stream   *process.Stream
	deadline time.Time
	size     int
	// start has the first line, and perhaps more.
	start []byte
	// err is what has ended the reading. Package http passes on only some errors as they are.
	err error
}

var (
	errTooLarge   = errors.New("the response is too large")
	errUnanswered = errors.New("the server closed the connection without an answer")
)

func (in *incoming) Read(room []byte) (int, error) {
	switch {
	case in.err != nil:
	case in.size > maxReplySize:
		in.err = errTooLarge
	case in.stream.UnreadSize() == 0:
		in.err = in.stream.Fill(in.deadline)
	}
	if in.err != nil {
		return 0, in.err
	}
	n := in.stream.Take(room)
	in.size += n
	if bytes.IndexByte(in.start, '\n') < 0 {
		in.start = append(in.start, room[:n]...)
	}
	return n, nil
}

// exchange sends a request, and returns the final response with all of its body.
func (h *httpConnection) exchange(request *http.Request) (response *http.Response, body []byte, err error) {
	var text strings.Builder
	if err := request.Write(&text); err != nil {
		return nil, nil, err
	}
	if err := h.reopenIfSpent(); err != nil {
		return nil, nil, err
	}
	deadline := h.deadline(h.Quiescence + replyTime)
	if err := h.Stream.Send(text.String(), deadline); err != nil {
		return nil, nil, asFault(err)
	}
	h.incoming = incoming{stream: h.Stream, deadline: deadline, start: h.incoming.start[:0]}
	h.reader.Reset(&h.incoming)
	h.spent = true
	h.isBetweenRequests = false
	response, body, err = h.readResponse(request)
	if err != nil {
		return nil, nil, h.explain(err)
	}
	if err := h.checkEndOfBody(request); err != nil {
		return nil, nil, err
	}
	h.Ready = time.Time{}
	h.lastStatus = response.StatusCode
	h.isBetweenRequests = response.StatusCode != http.StatusSwitchingProtocols
	h.spent = asksToClose(request) || !h.staysOpenAfter(response)
	return response, body, nil
}

// checkEndOfBody returns a fault if the body has ended with the connection, and that was not closed on purpose.
//
// A correct server causes a reset too, if it closes without having read the body of the request.
func (h *httpConnection) checkEndOfBody(request *http.Request) error {
	switch {
	case h.incoming.err == nil:
		return nil
	case h.Stream.WasReset() && request.ContentLength == 0:
		return cmp.Or(CrashSoFar(h.Process), session.Faultf("the server reset the connection before the end of the body"))
	}
	return CrashSoFar(h.Process)
}

// asksToClose reports whether a request says that it is the last on its connection. The response need not repeat that.
func asksToClose(request *http.Request) bool {
	for option := range strings.SplitSeq(request.Header.Get("Connection"), ",") {
		if strings.EqualFold(strings.TrimSpace(option), "close") {
			return true
		}
	}
	return false
}

// readResponse passes over those that only announce another, such as 100 Continue.
func (h *httpConnection) readResponse(request *http.Request) (*http.Response, []byte, error) {
	for {
		response, err := http.ReadResponse(h.reader, request)
		if err != nil {
			return nil, nil, err
		}
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		if err != nil || response.StatusCode >= http.StatusOK || response.StatusCode == http.StatusSwitchingProtocols {
			return response, body, err
		}
	}
}

// staysOpenAfter reports whether another request can follow a response.
//
// A server may close the connection without announcing it, as some do after an error. A request that is sent just then
// is lost, and would look like one that the server has dropped. So the first time that a status is seen, the connection
// is watched for a moment.
func (h *httpConnection) staysOpenAfter(response *http.Response) bool {
	const watchTime = 10 * time.Millisecond
	if response.Close || response.StatusCode == http.StatusSwitchingProtocols || h.reader.Buffered() > 0 {
		return false
	}
	closes, isKnown := h.closesAfter.Load(response.StatusCode)
	if !isKnown {
		closes, _ = h.closesAfter.LoadOrStore(response.StatusCode, !h.isIdleUntil(time.Now().Add(watchTime)))
	}
	return !closes.(bool)
}

func (h *httpConnection) isIdleUntil(deadline time.Time) bool {
	return h.Stream.UnreadSize() == 0 && errors.Is(h.Stream.Fill(deadline), process.ErrSilence)
}

func (h *httpConnection) reopenIfSpent() error {
	if !h.spent && h.isIdleUntil(time.Time{}) {
		return nil
	}
	if err := h.surplusUntil(time.Time{}, idleNotice()); err != nil {
		return err
	}
	if !h.spent {
		h.closesAfter.Store(h.lastStatus, true)
	}
	stream, err := h.connect(h.ctx)
	if err != nil {
		return err
	}
	h.Stream.Close()
	h.Stream = stream
	return nil
}

// explain returns the fault for a response that could not be read, or errUnanswered.
func (h *httpConnection) explain(cause error) error {
	const limit = "within %s (the quiescence and %s)"
	began := h.incoming.size > 0
	switch ended := h.incoming.err; {
	case ended == nil:
		line, _, _ := strings.Cut(string(h.incoming.start), "\n")
		line = strings.TrimSuffix(line, "\r")
		return session.Faultf("the server's answer is no HTTP: %s; it starts with %s", kindOf(cause), h.quote(line))
	case errors.Is(ended, errTooLarge):
		return session.Faultf("the response has more than %d MiB", maxReplySize>>20)
	case errors.Is(ended, process.ErrSilence) && began:
		return session.Faultf("the response did not end "+limit, h.Quiescence+replyTime, replyTime)
	case errors.Is(ended, process.ErrSilence):
		return session.Faultf("the server did not answer "+limit, h.Quiescence+replyTime, replyTime)
	case !errors.Is(ended, io.EOF):
		return ended
	}
	if !began && h.Harness.Exit {
		return errUnanswered
	}
	state, err := h.outcome(time.Time{})
	switch {
	case err != nil:
		return err
	case state != nil && !state.Success():
		return crash(state)
	case began:
		return session.Faultf("the server closed the connection before it had sent a whole HTTP response")
	}
	return errUnanswered
}

// kindOf returns an error of package http without what that quotes, which may be any part of a secret.
func kindOf(err error) string {
	text := strings.TrimPrefix(strings.TrimPrefix(err.Error(), "net/"), "http: ")
	if end := strings.IndexAny(text, `":;`); end >= 0 {
		text = text[:end]
	}
	return strings.TrimSpace(text)
}

// Close closes the connection. What is left of a response is no unfinished line.
func (h *httpConnection) Close() Parting {
	surplus := h.lastSurplus()
	parting := h.channel.Close()
	return Parting{ServerLeft: parting.ServerLeft, Crash: surplus}
}
