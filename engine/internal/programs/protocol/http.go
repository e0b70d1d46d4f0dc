package protocol

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// httpProtocol sends a request for each input. The outputs are the status, some headers, and the lines of the body.
//
// It does not use [http.Client], which sends a request again if a connection is closed, asks for gzip, and may go
// through a proxy. A test must send just what its trace says.
type httpProtocol struct {
	Settings
	replying
	// closesAfter says, for a status, whether the server has closed the connection after it without saying so.
	closesAfter sync.Map
}

func (p *httpProtocol) Open(ctx context.Context, endpoint Endpoint, _ session.Start) Conversation {
	exitTold := new(bool)
	if len(p.Harness.Clients) == 0 {
		return &replies{responder: p.newBrowser(ctx, endpoint, exitTold), Endpoint: &endpoint, ctx: ctx}
	}
	// Each client connects for its first request, since some servers wait for that and serve nobody else meanwhile.
	endpoint.Stream.Close()
	all := browsers{}
	for _, client := range p.Harness.Clients {
		all[client] = p.newBrowser(ctx, endpoint.forClient(client, endpoint.Stream), exitTold)
		all[client].spent = true
	}
	return &replies{responder: all, Endpoint: &endpoint, ctx: ctx}
}

// browsers is the responder for several clients.
type browsers map[harness.Client]*browser

func (all browsers) respond(outputs []models.Action, sent, shown *harness.Input) ([]models.Action, error) {
	return all[sent.Client].respond(outputs, sent, shown)
}

func (all browsers) Close() (parting Parting) {
	for _, b := range all {
		parting = parting.and(b.Close())
	}
	return parting
}

// A browser is the responder of that protocol: a connection, and the cookies of one test.
type browser struct {
	*httpConnection
	cookies *cookiejar.Jar
	// exitTold says that some client has had the end of the server as an output. All are silent from then on.
	exitTold *bool
}

func (p *httpProtocol) newBrowser(ctx context.Context, endpoint Endpoint, exitTold *bool) *browser {
	cookies, _ := cookiejar.New(nil) // it has no error without options
	c := &channel{Settings: p.Settings, Endpoint: endpoint, ctx: ctx}
	return &browser{newHTTPConnection(c, &p.closesAfter), cookies, exitTold}
}

func (b *browser) respond(outputs []models.Action, sent, shown *harness.Input) ([]models.Action, error) {
	if *b.exitTold {
		return outputs, nil
	}
	request, err := b.newRequest(sent.Request)
	if err != nil {
		return nil, err
	}
	cookies := b.cookies.Cookies(request.URL)
	for _, cookie := range cookies {
		request.AddCookie(cookie)
	}
	b.noteRequest(shown.Request, cookies)
	response, body, err := b.exchange(request)
	if errors.Is(err, errUnanswered) && b.Harness.Exit {
		return b.appendEnd(outputs)
	}
	if errors.Is(err, errUnanswered) {
		return nil, session.Faultf("%v; if it may, exit = true makes that the output %s", err, closedName)
	}
	if err != nil {
		return nil, err
	}
	b.cookies.SetCookies(request.URL, response.Cookies())
	lines, err := responseLines(response, body, b.Harness.ShowHeaders)
	if err != nil {
		return nil, err
	}
	for _, line := range lines {
		b.notePrinted(line)
	}
	// The lines are matched first, so that their secrets are known.
	outputs, err = b.Dialogue.AppendOutputs(outputs, lines)
	return outputs, cmp.Or(err, b.surplus(idleNotice()))
}

// appendEnd appends the outputs for a connection that was closed without an answer, and for the server's end if that
// is why.
func (b *browser) appendEnd(outputs []models.Action) ([]models.Action, error) {
	b.last = nil
	if err := b.settle(time.Time{}); err != nil {
		return nil, err
	}
	b.notePrinted(closedName)
	*b.exitTold = len(b.last) > 1
	return append(outputs, b.last...), nil
}

func (b *browser) Close() Parting {
	parting := b.httpConnection.Close()
	parting.ExitTold = *b.exitTold
	return parting
}

func (b *browser) newRequest(r *harness.Request) (*http.Request, error) {
	target, err := url.ParseRequestURI(r.RequestURI())
	if err != nil {
		return nil, errors.New("the path of a request is no URL once its placeholders are filled in")
	}
	target.Scheme = "http"
	target.Host = b.Address
	request := &http.Request{Method: r.Method, URL: target, Header: http.Header{"User-Agent": {"spinal"}}}
	for name, value := range r.Headers {
		request.Header[name] = []string{value}
	}
	if host, isGiven := r.Headers["Host"]; isGiven {
		target.Host = host
	}
	if r.Body != "" {
		request.Body = io.NopCloser(strings.NewReader(r.Body))
		request.ContentLength = int64(len(r.Body))
	}
	return request, nil
}

// noteRequest adds a request to the transcript. A cookie may be a secret, so only its name is there.
func (b *browser) noteRequest(r *harness.Request, cookies []*http.Cookie) {
	b.noteSent(r.Method + " " + r.Path)
	for _, name := range slices.Sorted(maps.Keys(r.Headers)) {
		b.noteSent(name + ": " + r.Headers[name])
	}
	for _, cookie := range cookies {
		b.noteSent("Cookie: " + cookie.Name + "=…")
	}
	if r.Body != "" {
		b.noteSent(r.Body)
	}
}
