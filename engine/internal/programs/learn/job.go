package learn

import (
	"errors"
	"fmt"
	"time"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// An answer is also taken to have no end if it goes on for maxAnswerTime after it has had manyOutputs.
const (
	manyOutputs   = 16
	maxAnswerTime = 10 * time.Second
)

// A query is a word to send.
type query struct {
	word Word
	// hypothesis, if it is not nil, has the run stop after the first answer that is not its own.
	hypothesis *Machine
	// patient has every silence waited for.
	patient bool
	// until, unless it is zero, is when the run stops, wherever it is.
	until time.Time
}

func isPast(moment time.Time) bool { return !moment.IsZero() && time.Now().After(moment) }

// A job sends queries through one session.
type job struct {
	*Learner
	session session.Session
	// run is the latest run, or the one that is going on.
	run []exchange
	// isRunning says that its program has not been ended yet.
	isRunning bool
	endings   []ending
	// at is the place of the specification before the step that is being taken.
	at *place
	// foreseen has the answers that it is expected to get, if silence is assumed after those.
	foreseen []Answer
	// sent counts the inputs of this job.
	sent int
}

// errLate says that a hurried run has had an output where silence was assumed.
var errLate = errors.New("an output came late")

// send runs a query as far as the specification offers its inputs. It reports false if a hurried run
// has gone wrong. The run is valid until the next one.
func (j *job) send(q query) (run []exchange, sound bool) {
	halt.Poll(j.ctx)
	j.endRun()
	err := j.perform(q)
	if fault, crashed := errors.AsType[*session.Fault](err); crashed {
		stderr := j.session.Stop()
		halt.Check(j.crash(j.run, fault, stderr, j.session.Transcript()))
	}
	if errors.Is(err, errLate) || errors.Is(err, session.ErrUnclear) {
		return j.run, errors.Is(err, session.ErrUnclear) && j.saysFarewell.Load()
	}
	halt.Check(err)
	return j.run, true
}

func (j *job) perform(q query) error {
	j.Cost.Resets.Add(1)
	j.foreseen = j.foresee(q)
	j.at = j.spec.start()
	// If the program is gone, the run before is to blame, so that is kept until now.
	if err := j.session.Reset(j.start(q)); err != nil {
		return err
	}
	j.isRunning = true
	if err := j.greet(q); err != nil {
		return err
	}
	expected := step{answer: j.last().answer}
	if q.hypothesis != nil {
		expected = step{q.hypothesis.greeting, q.hypothesis.initial()}
	}
	for _, input := range q.word {
		isRefuted := q.hypothesis != nil && j.last().answer != expected.answer
		if isRefuted || !j.last().place.offers(input) || isPast(q.until) {
			break
		}
		if err := j.exchange(input, q); err != nil {
			return err
		}
		if q.hypothesis != nil {
			expected = q.hypothesis.step(expected.to, input)
		}
	}
	j.noteWhetherMute()
	if !j.hurries(q) || j.last().place == nil {
		return nil
	}
	return j.session.Leave(func(models.Action) error { return errLate })
}

func (j *job) start(q query) session.Start {
	start := session.Start{Patient: q.patient}
	if j.spec.anywhere == nil {
		start.Spec = func() session.SpecState { return specState{j.spec, j.at} }
	}
	return start
}

func (j *job) hurries(q query) bool { return j.Hurried && !q.patient }

func (j *job) last() *exchange { return &j.run[len(j.run)-1] }

// greet starts the run. A greeting that is known to be empty is not waited for again, which would take
// the whole startup time: if one does come, it is taken for an answer and contradicts the tree.
func (j *job) greet(q query) error {
	j.run = append(j.run[:0], exchange{place: j.at})
	looksForStrays := q.patient && j.Hurried
	if j.startsSilent.Load() && len(q.word) > 0 && !looksForStrays {
		j.last().answer = silence
		j.last().place = j.last().place.afterSilence()
		return nil
	}
	return j.listen(q)
}

// exchange sends an input, and adds it to the run with its answer.
func (j *job) exchange(input Input, q query) error {
	action := j.spec.vocabulary.action(input)
	j.run = append(j.run, exchange{input: input, place: j.spec.after(j.last().place, action)})
	happened, err := j.session.Send(action)
	_, isRefusal := errors.AsType[*session.Refusal](err)
	switch {
	case isRefusal, err == nil && happened == models.Delta():
		j.last().answer = refused
		j.last().place = nil
		return nil
	case err != nil:
		return err
	case happened.Kind == models.Input && happened != action:
		return fmt.Errorf("%w: its adapter applied %s in place of %s", ErrUnlearnable, happened.Typed(), action.Typed())
	case happened != action:
		j.run = j.run[:len(j.run)-1]
		if j.hurries(q) {
			return errLate
		}
		return j.spec.vocabulary.spokeLate(j.run, happened)
	}
	j.Cost.Inputs.Add(1)
	j.sent++
	return j.listen(q)
}

// listen fills in the answer of the last exchange, whose place it moves on. It stops at a silence or at
// a forbidden output.
func (j *job) listen(q query) error {
	e := j.last()
	waits := q.patient || j.waitAt[e.place]
	var began time.Time
	for outputs := 0; e.place != nil; outputs++ {
		if outputs == manyOutputs {
			began = time.Now()
		}
		if outputs == maxOutputs || outputs > manyOutputs && time.Since(began) > maxAnswerTime {
			return j.spec.vocabulary.neverSilent(j.run)
		}
		expectation := session.MayOutput
		if !waits && (j.spec.allowsOnlySilence(e.place) || j.hasForeseenAnswer()) {
			expectation = session.OnlySilence
		}
		j.at = e.place
		seen, err := j.session.Observe(expectation)
		if err != nil {
			return err
		}
		e.answer = max(e.answer, silence)
		if seen == models.Delta() {
			e.place = e.place.afterSilence()
			break
		}
		e.answer = j.spec.vocabulary.extended(e.answer, seen)
		e.place = j.spec.after(e.place, seen)
	}
	return nil
}
