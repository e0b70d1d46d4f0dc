package protocol

import (
	"cmp"
	"context"
	"fmt"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// An Instance is a product in the memory of this process. It has the methods of runner.Session, which documents them.
type Instance interface {
	Step(input string) (outputs []string, err error)
	Close() error
}

// instanceProtocol calls a function for each input, which returns the lines of its answer.
type instanceProtocol struct {
	Settings
	replying
}

// ForInstances returns the protocol for endpoints that have NewInstance.
func ForInstances(settings Settings) Protocol { return instanceProtocol{Settings: settings} }

func (instanceProtocol) Carries(models.Action) bool { return true }

func (instanceProtocol) Open(ctx context.Context, endpoint Endpoint, _ session.Start) Conversation {
	c := &calls{}
	c.replies = replies{responder: c, Endpoint: &endpoint, ctx: ctx}
	return c
}

// calls is a conversation in that protocol, and its own responder.
type calls struct {
	replies
	// instance is nil if it could not be made.
	instance Instance
	// stack is that of a panic.
	stack string
}

func (c *calls) Begin(bool) error {
	return c.guard(func() error {
		instance, err := c.NewInstance()
		if err != nil {
			return &session.Breakage{Reason: fmt.Sprintf("the start failed: %v", err)}
		}
		c.instance = instance
		return nil
	})
}

func (c *calls) respond(outputs []models.Action, sent, shown *harness.Input) ([]models.Action, error) {
	c.noteSent(shown.Text)
	var lines []string
	err := c.guard(func() (err error) {
		lines, err = c.instance.Step(sent.Text)
		return crashOf(err)
	})
	if err != nil {
		return nil, err
	}
	for _, line := range lines {
		c.notePrinted(line)
	}
	return c.Dialogue.AppendOutputs(outputs, lines)
}

func crashOf(err error) error {
	if err == nil {
		return nil
	}
	return session.Faultf("the program crashed: %v", err)
}

// guard calls the user's code, and makes a fault of its panic.
//
// That code may also end its goroutine, as t.Fatal does. Nothing can stop that, and the tests that the goroutine had
// left would be missing from a report that holds. So it becomes a panic of the whole process.
func (c *calls) guard(call func() error) (err error) {
	returned := false
	defer func() {
		if returned {
			return
		}
		cause := recover()
		if cause == nil {
			panic("spinal: the program under test has ended its goroutine, as t.Fatal does; return an error or panic")
		}
		c.stack = cmp.Or(c.stack, stackOfPanic())
		err = session.Faultf("the program crashed: panic: %v", cause)
	}()
	err = call()
	returned = true
	return err
}

func (c *calls) Close() Parting {
	var crashed error
	if c.instance != nil {
		crashed = c.guard(func() error { return crashOf(c.instance.Close()) })
	}
	return Parting{Stderr: c.stack, Crash: crashed}
}
