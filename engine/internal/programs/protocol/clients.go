package protocol

import (
	"cmp"
	"context"
	"slices"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// maxPending is how many outputs of one client are read ahead.
const maxPending = 1000

// clients is a conversation in lines over several connections.
type clients struct {
	Settings
	endpoint Endpoint
	ctx      context.Context
	start    session.Start
	all      []*client

	// sender is the client of the last input that had one, or nil.
	sender *client
	// answered says that an output or a prompt has come since the last input, which the server has therefore read.
	answered bool
	// quiet says that there has been a whole silence since the last input, and silenceSeen that the trace lacks it so far.
	quiet, silenceSeen bool
	// heldBack is how often the pending input has given way to an output.
	heldBack int
}

type client struct {
	*lines
	// pending has the outputs that have been read, and not observed yet.
	pending []models.Action
}

func (c *client) hasPending() bool { return len(c.pending) > 0 }

func (c *clients) Begin(mayGreet bool) (err error) {
	stream := c.endpoint.Stream
	for i, name := range c.Harness.Clients {
		if i > 0 {
			if stream, err = c.endpoint.connect(c.ctx); err != nil {
				return err
			}
		}
		c.all = append(c.all, &client{lines: newLines(c.ctx, c.Settings, c.endpoint.forClient(name, stream), c.start)})
	}
	c.answered = true
	if mayGreet && c.Harness.Prompt == nil {
		_, err = c.awaitNews(c.endpoint.Ready)
	}
	return err
}

func (c *clients) hurries() bool { return c.Harness.Hurry && !c.start.Patient }

// spec returns where the run is in the specification, or nil if there is none.
func (c *clients) spec() session.SpecState {
	if c.start.Spec == nil {
		return nil
	}
	return c.start.Spec()
}

// clientOf returns nil for an action that is no client's.
func (c *clients) clientOf(action models.Action) *client {
	name, _ := c.Harness.ClientOf(action)
	if i := slices.Index(c.Harness.Clients, name); i >= 0 {
		return c.all[i]
	}
	return nil
}

// endOfSilence returns when one that begins now is over. The startup is over once any client has heard something.
func (c *clients) endOfSilence() time.Time {
	end := c.all[0].deadline(c.Quiescence)
	for _, other := range c.all[1:] {
		if own := other.deadline(c.Quiescence); own.Before(end) {
			end = own
		}
	}
	return end
}

// read adds to a client's pending outputs until it is silent, and reports whether there were any.
func (c *clients) read(from *client, p patience) (news bool, err error) {
	for len(from.pending) < maxPending {
		seen, err := from.next(p)
		if err != nil || seen == models.Delta() {
			return news, err
		}
		from.pending = append(from.pending, seen)
		c.answered = true
		c.quiet = false
		c.silenceSeen = false
		news = true
	}
	return news, nil
}

// awaitNews waits until the deadline at most for some client to get an output.
func (c *clients) awaitNews(deadline time.Time) (news bool, err error) {
	return c.awaitNewsOr(deadline, func() bool { return false })
}

// awaitNewsOr is awaitNews for which it is news too if something else has happened.
func (c *clients) awaitNewsOr(deadline time.Time, happened func() bool) (news bool, err error) {
	process.Poll(c.ctx, deadline, func() bool {
		for _, from := range c.all {
			came, readErr := c.read(from, noWait)
			news = news || came
			err = cmp.Or(err, readErr)
		}
		news = news || happened()
		return news || err != nil
	})
	return news, err
}

// awaitPrompts reads up to each prompt that is owed. That is no silence, since another client may still get an output.
func (c *clients) awaitPrompts() error {
	for _, from := range c.all {
		if !from.prompts() || from.owed == 0 {
			continue
		}
		if _, err := c.read(from, from.forSilence()); err != nil {
			return err
		}
		c.answered = true
	}
	return nil
}

// gather reads until there is a silence, or until enough is true. It gives up on a server that never falls silent.
func (c *clients) gather(enough func() bool) error {
	limit := c.endOfSilence().Add(replyTime)
	for !c.quiet && !enough() && time.Now().Before(limit) {
		seeksQuestion := c.hurries() && !c.anyQuestion()
		news, err := c.awaitNewsOr(c.endOfSilence(), func() bool { return seeksQuestion && c.anyQuestion() })
		if err != nil {
			return err
		}
		c.quiet = !news
		c.silenceSeen = !news
	}
	return nil
}

func (c *clients) anyPending() bool { return slices.ContainsFunc(c.all, (*client).hasPending) }

// next returns the next output, or delta. It waits for one only if waits is set.
func (c *clients) next(waits bool) (models.Action, error) {
	if err := c.awaitPrompts(); err != nil {
		return models.Delta(), err
	}
	_, err := c.awaitNews(time.Time{})
	if err == nil && waits {
		err = c.gather(func() bool { return c.anyPending() || c.hurries() && c.anyQuestion() })
	}
	if err == nil && waits && !c.anyPending() {
		err = c.takeQuestions()
	}
	if err != nil || !c.anyPending() {
		return models.Delta(), err
	}
	from, err := c.nextSpeaker()
	if err != nil {
		return models.Delta(), err
	}
	seen := from.pending[0]
	from.pending = from.pending[1:]
	return seen, nil
}

func (c *clients) anyQuestion() bool {
	return slices.ContainsFunc(c.all, func(from *client) bool {
		_, found := from.question()
		return found
	})
}

// takeQuestions takes each text without a line end that the silence has made an output.
func (c *clients) takeQuestions() error {
	for _, from := range c.all {
		text, found := from.question()
		if !found {
			continue
		}
		from.takeQuestion(text)
		output, err := from.Dialogue.Output(text)
		if err != nil {
			return err
		}
		from.pending = append(from.pending, output)
	}
	return nil
}

func (c *clients) Observe(expected session.Expectation) (models.Action, error) {
	waits := expected == session.MayOutput || !c.hurries()
	c.quiet = c.quiet && (c.silenceSeen || !waits) // each delta of a trace has its own silence
	seen, err := c.next(waits)
	if err != nil || seen != models.Delta() || !waits {
		return seen, err
	}
	c.silenceSeen = false
	for _, from := range c.all {
		from.noteUnfinished()
	}
	return seen, nil
}

func (c *clients) Send(input models.Action) (models.Action, error) {
	sent, _, err := c.endpoint.Dialogue.Input(input)
	if err != nil {
		return input, err
	}
	sender := c.clientOf(input)
	if sent.Kind == harness.Sleeps {
		sender = c.sender
	}
	if c.heldBack < maxHeldBack {
		seen, err := c.giveWay(sender)
		if err != nil || seen != models.Delta() {
			c.heldBack++
			return seen, err
		}
	}
	c.heldBack = 0
	c.quiet = false
	c.silenceSeen = false
	if sent.Kind == harness.Sleeps {
		return input, c.endpoint.sleep(c.ctx, sent.Sleep)
	}
	c.sender = sender
	c.answered = false
	return input, sender.apply(input)
}

// giveWay returns an output that comes before an input of the sender, or delta.
//
// A server reads two connections in any order. So before another client's input there must be a silence, which shows
// that it has dealt with the earlier ones. At the start that shows that it has accepted all. A hurry is content with an
// answer.
func (c *clients) giveWay(sender *client) (models.Action, error) {
	if err := c.awaitPrompts(); err != nil {
		return models.Delta(), err
	}
	assumesSilence := c.hurries() && c.answered && allowsOnlySilence(c.spec())
	waits := sender != c.sender && !assumesSilence
	if waits && c.sender == nil && !c.quiet {
		// Most servers say nothing until they are asked, so this silence does not wait for the startup.
		_, err := c.awaitNews(time.Now().Add(c.Quiescence))
		if err != nil {
			return models.Delta(), err
		}
		waits = false
	}
	return c.next(waits)
}

func (c *clients) Leave(judge func(models.Action) error) error {
	deadline := time.Now().Add(min(watchTime, c.Quiescence))
	switch {
	case c.quiet:
		deadline = time.Time{}
	case c.hurries() && !c.answered:
		deadline = c.endOfSilence() // the last inputs may not even have been read
	}
	for range maxLateOutputs {
		if !c.anyPending() {
			if _, err := c.awaitNews(deadline); err != nil {
				return err
			}
		}
		seen, err := c.next(false)
		if err != nil || seen == models.Delta() {
			return err
		}
		if err := judge(seen); err != nil {
			return err
		}
	}
	return nil
}

func (c *clients) Close() (parting Parting) {
	for _, from := range c.all {
		from.closeInput()
	}
	for _, from := range c.all {
		parting = parting.and(from.Close())
	}
	return parting
}
