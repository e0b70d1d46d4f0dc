package protocol

import (
	"context"
	"errors"
	"strings"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// In some protocols the whole answer to an input has come before the next is sent. So nothing crosses, and silence
// follows the answer without waiting.

// The limits of one answer.
const (
	// replyTime is how much longer than the quiescence it may take. Only a program that is to fail waits that out.
	replyTime = 5 * time.Second
	// maxReplySize and maxReplyLines keep one that never ends from filling the memory.
	maxReplySize  = 16 << 20
	maxReplyLines = 100_000
)

// replying has the traits of such a protocol.
type replying struct{}

func (replying) Hurried() bool { return false }

func (replying) Crosses() bool { return false }

func (replying) Carries(action models.Action) bool {
	return action.Kind == models.Input || !strings.Contains(action.Name, "\n")
}

func (replying) Environment() []string { return nil }

// A responder is the part of such a conversation in which the protocols differ.
type responder interface {
	// respond applies an input, and appends all its outputs. The input is given as it is sent, and as it may be shown.
	respond(outputs []models.Action, sent, shown *harness.Input) ([]models.Action, error)
	Close() Parting
}

// replies is the conversation that hands out the answers of a responder, one output at a time.
type replies struct {
	responder
	*Endpoint
	ctx context.Context

	// sent and shown are the latest input. They are fields so that a step allocates nothing.
	sent, shown harness.Input
	// answer has the outputs for that, of which some have been observed.
	answer   []models.Action
	observed int
	// fault has come in place of the answer. It waits for the next step, so that the input is in the trace.
	fault error
}

func (*replies) Begin(bool) error { return nil }

func (r *replies) Send(input models.Action) (_ models.Action, err error) {
	if r.observed < len(r.answer) || r.fault != nil {
		return r.Observe(session.MayOutput)
	}
	r.sent, r.shown, err = r.Dialogue.Input(input)
	if err != nil {
		return input, err
	}
	if r.sent.Kind == harness.Sleeps {
		return input, r.sleep(r.ctx, r.sent.Sleep)
	}
	r.observed = 0
	r.answer, err = r.respond(r.answer[:0], &r.sent, &r.shown)
	if r.ctx.Err() != nil { // the answer may be one to SIGTERM
		return input, context.Cause(r.ctx)
	}
	if err == nil {
		return input, nil
	}
	r.answer = nil
	if _, isFault := errors.AsType[*session.Fault](err); isFault {
		r.fault = err
		return input, nil
	}
	return input, err
}

func (r *replies) Observe(session.Expectation) (models.Action, error) {
	if r.observed == len(r.answer) {
		return models.Delta(), r.fault
	}
	r.observed++
	return r.answer[r.observed-1], nil
}

func (r *replies) Leave(judge func(models.Action) error) error {
	for {
		seen, err := r.Observe(session.MayOutput)
		if err != nil || seen == models.Delta() {
			return err
		}
		if err := judge(seen); err != nil {
			return err
		}
	}
}
