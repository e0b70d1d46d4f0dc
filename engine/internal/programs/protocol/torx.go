package protocol

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// torxProtocol is that of TorX and JTorX adapters: each request is answered by one line, which has a keyword
// and then fields "name=value" with tabs between them.
type torxProtocol struct{ Settings }

// separators cannot be part of an event.
const separators = "\t\r\n"

// Hurried is false, since an adapter does its own waiting.
func (torxProtocol) Hurried() bool { return false }

func (torxProtocol) Crosses() bool { return false }

func (torxProtocol) Carries(action models.Action) bool {
	meansSilence := action == models.Action{Kind: models.Output, Name: "delta"}
	return !meansSilence && !strings.ContainsAny(action.Name, separators)
}

func (p torxProtocol) Environment() []string {
	timeout := max(p.Quiescence.Milliseconds(), 1)
	return []string{fmt.Sprint("TORXTIMEOUT=", timeout), "TORXTIMEUNIT=milliseconds"}
}

func (p torxProtocol) Open(ctx context.Context, endpoint Endpoint, _ session.Start) Conversation {
	return &torx{&channel{Settings: p.Settings, Endpoint: endpoint, ctx: ctx}}
}

// torx is a conversation in that protocol.
type torx struct{ *channel }

// An answer is a line from the adapter, whole and in its parts. Those have no blanks around them.
type answer struct {
	line, keyword string
	fields        map[string]string
}

func parseAnswer(line string) answer {
	line = strings.TrimSpace(line)
	a := answer{line: line, keyword: line, fields: map[string]string{}}
	end := strings.IndexAny(line, " \t")
	if end < 0 {
		return a
	}
	a.keyword = line[:end]
	for field := range strings.SplitSeq(line[end:], "\t") {
		name, value, _ := strings.Cut(field, "=")
		a.fields[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return a
}

// errHangs says that an adapter which is still there has not answered.
var errHangs = errors.New("the adapter hangs")

// exchange sends a request, and returns the answer. If the adapter has ended well, the error is [io.EOF].
func (t *torx) exchange(request string) (answer, error) {
	t.noteSent(request)
	if err := t.write(request); err != nil {
		return answer{}, err
	}
	w := wait{deadline: t.deadline(t.Quiescence + answerTime)}
	for {
		line, found := t.Stream.Line()
		if found {
			t.notePrinted(line)
		}
		if found && !t.Dialogue.Ignores(line) {
			t.Ready = time.Time{}
			return parseAnswer(line), nil
		}
		if found {
			continue
		}
		err := w.fill(t.Stream)
		if isSilence(err) {
			return answer{}, t.whySilent(w.deadline)
		}
		if err != nil {
			return answer{}, err
		}
	}
}

func (t *torx) whySilent(deadline time.Time) error {
	if !t.settled {
		if err := t.settle(deadline); err != nil {
			return err
		}
	}
	if t.Stream.Ended() {
		return io.EOF
	}
	return errHangs
}

// ask is exchange for the requests that must be answered and may be refused.
func (t *torx) ask(request string) (answer, error) {
	a, err := t.exchange(request)
	switch {
	case errors.Is(err, errHangs):
		return a, session.Faultf("%v: it did not answer %q%s", err, request, t.andUnfinished())
	case err == nil && a.keyword == "A_ERROR":
		return a, &session.Refusal{Reason: fmt.Sprintf("the adapter answered %q with %s", request, t.quote(a.line))}
	}
	return a, err
}

func (t *torx) unexpected(a answer, request string) error {
	return session.Faultf("the adapter broke the protocol: it answered %s with %s", request, t.quote(a.line))
}

// observation returns what an answer to the request reports, which must be an A_OUTPUT. It reports false
// for an event that is to be ignored.
func (t *torx) observation(a answer, request string) (_ models.Action, counts bool, err error) {
	event, named := a.fields["event"]
	event = t.unmarked(event, "!")
	isDelta := event == "delta" || a.fields["suspension"] == "1"
	switch {
	case a.keyword != "A_OUTPUT", !named && !isDelta:
		return models.Delta(), true, t.unexpected(a, request)
	case isDelta:
		return models.Delta(), true, nil
	case t.Dialogue.Ignores(event):
		return models.Delta(), false, nil
	}
	seen, err := t.Dialogue.Output(event)
	return seen, true, err
}

func (t *torx) Begin(bool) error {
	a, err := t.ask("C_IOKIND")
	switch {
	case errors.Is(err, io.EOF):
		return session.Faultf("the adapter broke the protocol: it ended without answering C_IOKIND")
	case err == nil && a.keyword != "A_IOKIND":
		return t.unexpected(a, "C_IOKIND")
	}
	return err
}

// maxIgnored is how many events in a row are ignored before a step is given up.
const maxIgnored = 1000

var errOnlyIgnored = &session.Refusal{Reason: "the adapter reported nothing but events to ignore"}

func (t *torx) Send(input models.Action) (models.Action, error) {
	entry, shown, err := t.Dialogue.Input(input)
	switch {
	case err != nil:
		return input, err
	case entry.Kind == harness.Sleeps:
		return input, t.sleep(t.ctx, entry.Sleep)
	case strings.ContainsAny(entry.Text, separators):
		return input, fmt.Errorf("the protocol cannot carry %q, the text for %s", shown.Text, input.Typed())
	}
	sent := entry.Text
	if t.Harness.Marks {
		sent = "?" + sent
	}
	for range maxIgnored {
		a, err := t.ask("C_INPUT event=" + sent)
		event, named := a.fields["event"]
		switch {
		case errors.Is(err, io.EOF):
			return input, nil
		case err != nil:
			return input, err
		case a.keyword == "A_INPUT" && (!named || t.unmarked(event, "?") == t.unmarked(sent, "?")):
			return input, nil
		case a.keyword == "A_INPUT":
			return t.inputFor(t.unmarked(event, "?")), nil
		case a.keyword == "A_INPUT_ERROR":
			return input, &session.Refusal{Reason: "the program refused the input " + input.Typed()}
		}
		first, counts, err := t.observation(a, "C_INPUT")
		if counts {
			return first, err
		}
	}
	return input, errOnlyIgnored
}

// inputFor returns the input that is sent as a text. If the model has none, it is named by the text.
func (t *torx) inputFor(text string) models.Action {
	for _, input := range t.Inputs() {
		if sent, _, err := t.Dialogue.Input(input); err == nil && strings.TrimSpace(sent.Text) == text {
			return input
		}
	}
	return models.Action{Kind: models.Input, Name: strings.ToValidUTF8(t.Dialogue.HidePrinted(text), "\uFFFD")}
}

// unmarked returns an event without the blanks around it, and without its mark if events have those.
func (t *torx) unmarked(event, mark string) string {
	if t.Harness.Marks {
		event = strings.TrimPrefix(event, mark)
	}
	return strings.TrimSpace(event)
}

func (t *torx) Observe(session.Expectation) (models.Action, error) {
	for range maxIgnored {
		a, err := t.ask("C_OUTPUT")
		if errors.Is(err, io.EOF) {
			return t.silence(time.Time{})
		}
		if err != nil {
			return models.Delta(), err
		}
		seen, counts, err := t.observation(a, "C_OUTPUT")
		if counts {
			return seen, err
		}
	}
	return models.Delta(), errOnlyIgnored
}

// Leave cares only whether the adapter has crashed in place of answering.
func (t *torx) Leave(func(models.Action) error) error {
	_, err := t.exchange("C_QUIT")
	if _, isFault := errors.AsType[*session.Fault](err); isFault {
		return err
	}
	return context.Cause(t.ctx)
}
