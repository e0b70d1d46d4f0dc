package runner

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

const (
	// maxDetours is how often a test steers back before it gives a step up.
	maxDetours = 8
	// maxIdleOutputs is how many unexpected outputs that change nothing a test sits through at one step.
	maxIdleOutputs = 200
	// maxReserved is for how many steps of a walk room is made beforehand.
	maxReserved = 1000
)

var errForbidden = errors.New("a forbidden observation")

// An ending is an error that ends a test as inconclusive.
type ending struct {
	reason string
	// strayed says that the program kept the test from a step, and the trace is still sound.
	strayed bool
}

func (e *ending) Error() string { return e.reason }

func inconclusive(format string, args ...any) error {
	return &ending{reason: fmt.Sprintf(format, args...)}
}

// An execution is one test against one program.
type execution struct {
	*judge
	source  session.Source
	session session.Session
	patient bool
	detours int
	// wanted is the step that is being tried.
	wanted system.Action
	// transcript is nil until the program has been started.
	transcript *session.Transcript
	// pending is the step that was being tried when the test ended, if any.
	pending models.Trace
	// unsure says that a short cut may be to blame for the verdict, so that the test is to be run again patiently.
	unsure bool
}

// run fills in the verdict and what goes with it. The error says that the test came to none.
func (e *execution) run(t test, result *Result) (err error) {
	defer halt.Catch(&err)
	err = e.finish(e.perform(t))
	result.Trace = e.trace
	end, hasEnded := errors.AsType[*ending](err)
	fault, isFault := errors.AsType[*session.Fault](err)
	switch {
	case err == nil:
		result.Verdict = Pass
	case hasEnded:
		result.Verdict = Inconclusive
		result.Reason = end.reason
		e.unsure = e.source.Hurried() && !end.strayed
	case errors.Is(err, errForbidden):
		result.Verdict = Fail
		result.Reason = describe(e.last())
		result.Allowed = e.spec.Trace(e.allowedObservations())
		e.unsure = e.source.Hurried() && !e.source.IsBadExit(e.last())
	case errors.Is(err, session.ErrUnclear):
		result.Verdict = Inconclusive
		result.Reason = err.Error()
		e.unsure = true
	case isFault:
		result.Verdict = Fail
		result.Reason = fault.Reason
	default:
		return err
	}
	if result.Verdict == Fail {
		result.Replay = slices.Concat(e.trace, e.pending)
	}
	return nil
}

// finish takes leave of the program, unless the steps have ended in a failure or were cut short. It is
// given the error that they ended with, and returns the one that the test ends with.
func (e *execution) finish(err error) error {
	if refusal, refused := errors.AsType[*session.Refusal](err); refused {
		err = inconclusive("%s", refusal.Reason)
	}
	judge := e.observation
	if err != nil {
		end, hasEnded := errors.AsType[*ending](err)
		if !hasEnded {
			return err
		}
		if !end.strayed {
			// The judge has given up on the trace, so only a crash can still tell anything.
			judge = func(models.Action) error { return nil }
		}
	}
	return cmp.Or(e.session.Leave(judge), err)
}

// expectation says whether the specification allows any output next.
func (e *execution) expectation() session.Expectation {
	if slices.ContainsFunc(e.allowedObservations(), func(a system.Action) bool { return a != system.Delta }) {
		return session.MayOutput
	}
	return session.OnlySilence
}

func (e *execution) allowedObservations() []system.Action {
	return e.spec.observations(e.x)
}

// last returns the end of the trace, which must not be empty.
func (e *execution) last() models.Action { return e.trace[len(e.trace)-1] }

func describe(forbidden models.Action) string {
	if forbidden == models.Delta() {
		return "the program was silent where it must give an output"
	}
	return "the program gave an output that is not allowed here"
}

// perform takes the steps of the test. If the program keeps it from one, it still tries the later
// ones, which may show a failure.
func (e *execution) perform(t test) error {
	start := session.Start{
		Patient:  e.patient,
		MayGreet: e.expectation() == session.MayOutput,
		Spec:     func() session.SpecState { return specState{e.spec, e.x, e.wanted} },
	}
	earlier := e.session.Transcript()
	defer func() {
		if latest := e.session.Transcript(); latest != earlier {
			e.transcript = latest
		}
	}()
	if err := e.session.Reset(start); err != nil {
		e.pending = t.trace
		return err
	}
	var strayed error
	planned := e.x // where the steps so far were meant to lead
	for _, step := range t.steps {
		err := e.reach(planned, step)
		if end, ok := errors.AsType[*ending](err); ok && end.strayed {
			strayed = cmp.Or(strayed, err)
		} else if err != nil {
			return err
		}
		planned = e.spec.next(planned, e.spec.Actions[step])
	}
	if err := e.walk(t); err != nil {
		return err
	}
	// An input proves nothing until something has been observed after it.
	if len(e.trace) > 0 && !e.last().IsObservation() {
		if _, err := e.take(anyObservation); err != nil {
			return err
		}
	}
	return strayed
}

// walk takes the random steps of a test. The last is an observation.
func (e *execution) walk(t test) error {
	rng := rand.New(rand.NewPCG(t.seed, 0))
	e.trace = slices.Grow(e.trace, min(t.randomSteps, maxReserved))
	for left := t.randomSteps; left > 0; left-- {
		step := anyObservation
		inputs := e.spec.inputs(e.x)
		if left > 1 && len(inputs) > 0 && !shouldObserve(e.allowedObservations(), rng) {
			step = inputs[rng.IntN(len(inputs))]
		}
		if _, err := e.take(step); err != nil {
			return err
		}
	}
	return nil
}

// shouldObserve has a walk observe often where an output may come, and seldom where it would only wait.
func shouldObserve(observations []system.Action, rng *rand.Rand) bool {
	const (
		outputOdds  = 2
		silenceOdds = 8
	)
	switch {
	case len(observations) == 0:
		return false
	case len(observations) == 1 && observations[0] == system.Delta:
		return rng.IntN(silenceOdds) == 0
	}
	return rng.IntN(outputOdds) == 0
}

// reach steers the program to a kernel and takes a step from there. If the program leads elsewhere, it
// tries again, as long as the test has detours left.
func (e *execution) reach(from system.Kernel, step system.Action) error {
	var todo []system.Action
	idleOutputs := 0
	for {
		if todo == nil {
			way := e.spec.way(e.x, from)
			if way == nil && e.x != from {
				return e.stray(step)
			}
			todo = append(way, step)
		}
		before := e.x
		expected, err := e.take(todo[0])
		switch {
		case err != nil:
			return err
		case expected && len(todo) == 1:
			return nil
		case expected:
			todo = todo[1:]
		case e.x == before && e.last().Kind == models.Output && idleOutputs < maxIdleOutputs:
			idleOutputs++
		case e.detours == maxDetours:
			return e.stray(step)
		default:
			todo = nil
			e.detours++
		}
	}
}

// stray returns the ending for a step that the program has kept the test from.
func (e *execution) stray(step system.Action) error {
	reason := fmt.Sprintf("the program chose %s, which is allowed, and could not be steered to %s",
		e.last().Typed(), e.spec.Actions[step].Typed())
	return &ending{reason: reason, strayed: true}
}

// take tries one step, and reports whether that is what happened.
func (e *execution) take(step system.Action) (expected bool, err error) {
	var happened models.Action
	e.wanted = step
	wanted := e.spec.Actions[step]
	if wanted.Kind == models.Input {
		happened, err = e.session.Send(wanted)
	} else {
		happened, err = e.session.Observe(e.expectation())
	}
	switch {
	case err != nil && step == anyObservation:
		e.pending = models.Trace{models.Delta()}
	case err != nil:
		e.pending = models.Trace{wanted}
	case happened.Kind == models.Input:
		err = e.input(happened)
	default:
		err = e.observation(happened)
	}
	return happened == wanted || step == anyObservation, err
}
