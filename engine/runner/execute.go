package runner

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/system"
	"spinal/engine/internal/work"
	"spinal/engine/runner/internal/program"
	"spinal/models"
)

const (
	// maxDetours is how often a test steers back before it gives a step up.
	maxDetours = 8
	// maxChatter is how many unexpected outputs that change nothing a test sits through at one step.
	maxChatter = 200
)

var errForbidden = errors.New("a forbidden observation")

// An execution is one test against one program.
type execution struct {
	*judge
	adapter adapter
	detours int
	// inHand is the step that was being tried when the test ended, if any.
	inHand models.Trace
}

func newExecution(s *spec, a adapter, crossing bool) *execution {
	return &execution{judge: newJudge(s, crossing), adapter: a}
}

// run fills in the result. The error says that the test was cut short from outside.
func (e *execution) run(t test, result *Result) (err error) {
	defer work.Catch(&err)
	err = e.perform(t)
	end, hasEnded := errors.AsType[*ending](err)
	if err == nil || hasEnded && end.verdict == Inconclusive {
		// Once the judge has given up on the trace, only a crash can still tell anything.
		judge := e.observation
		if hasEnded && !end.strayed {
			judge = func(models.Action) error { return nil }
		}
		if late := e.adapter.end(len(e.trace) > 0 && e.last() == models.Delta(), judge); late != nil {
			err = late
			end, hasEnded = errors.AsType[*ending](err)
		}
	}
	_, crashed := errors.AsType[*program.CrashError](err)
	switch result.Trace = e.trace; {
	case err == nil:
		result.Verdict = Pass
	case hasEnded:
		result.Verdict, result.Reason = end.verdict, end.reason
	case errors.Is(err, errForbidden):
		result.Verdict, result.Reason = Fail, describe(e.last())
		result.Allowed = e.spec.Trace(e.spec.enabled(e.x, e.spec.IsObservation))
	case crashed, errors.Is(err, program.ErrLongLine), errors.Is(err, program.ErrDeaf):
		result.Verdict, result.Reason = Fail, err.Error()
	default:
		return err
	}
	if result.Verdict == Fail {
		result.Replay = slices.Concat(e.trace, e.inHand)
	}
	return nil
}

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
	mayGreet := slices.ContainsFunc(e.spec.enabled(e.x, e.spec.IsObservation), func(a system.Action) bool { return a != system.Delta })
	if err := e.adapter.begin(mayGreet); err != nil {
		return err
	}
	var strayed error
	home := e.x
	for _, step := range t.steps {
		err := e.reach(home, step)
		if end, ok := errors.AsType[*ending](err); ok && end.strayed {
			strayed = cmp.Or(strayed, err)
		} else if err != nil {
			return err
		}
		home = e.spec.next(home, e.spec.Actions[step])
	}
	if err := e.wander(t); err != nil {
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

func (e *execution) wander(t test) error {
	rng := rand.New(rand.NewPCG(t.seed, 0))
	for left := t.wander; left > 0; left-- {
		step := anyObservation
		if inputs := e.spec.enabled(e.x, e.spec.IsInput); left > 1 && len(inputs) > 0 && !e.shouldObserve(rng) {
			step = inputs[rng.IntN(len(inputs))]
		}
		if _, err := e.take(step); err != nil {
			return err
		}
	}
	return nil
}

// shouldObserve has a walk observe often where an output may come, and seldom where it would only wait.
func (e *execution) shouldObserve(rng *rand.Rand) bool {
	const outputOdds, silenceOdds = 2, 8
	observations := e.spec.enabled(e.x, e.spec.IsObservation)
	switch {
	case len(observations) == 0:
		return false
	case len(observations) == 1 && observations[0] == system.Delta:
		return rng.IntN(silenceOdds) == 0
	}
	return rng.IntN(outputOdds) == 0
}

// reach steers the program to home and takes a step from there, again as often as it is led away.
func (e *execution) reach(home system.Kernel, step system.Action) error {
	var todo []system.Action
	for chatter := 0; ; {
		if todo == nil {
			way := e.spec.way(e.x, home)
			if way == nil && e.x != home {
				return e.stray(step)
			}
			todo = append(way, step)
		}
		before := e.x
		switch expected, err := e.take(todo[0]); {
		case err != nil || expected && len(todo) == 1:
			return err
		case expected:
			todo = todo[1:]
		case e.x == before && e.last() != models.Delta() && chatter < maxChatter:
			chatter++
		case e.detours == maxDetours:
			return e.stray(step)
		default:
			todo, e.detours = nil, e.detours+1
		}
	}
}

func (e *execution) stray(step system.Action) error {
	reason := fmt.Sprintf("the program chose %s, which is allowed, and could not be steered to %s", e.last().Quoted(), e.spec.Actions[step].Quoted())
	return &ending{Inconclusive, reason, true}
}

// take tries one step, and reports whether that is what happened.
func (e *execution) take(step system.Action) (expected bool, err error) {
	var happened models.Action
	wanted := e.spec.Actions[step]
	if wanted.Kind == models.Input {
		happened, err = e.adapter.offer(wanted)
	} else {
		happened, err = e.adapter.observe()
	}
	switch {
	case err != nil && step == anyObservation:
		e.inHand = models.Trace{models.Delta()}
	case err != nil:
		e.inHand = models.Trace{wanted}
	case happened.Kind == models.Input:
		e.input(happened)
	default:
		err = e.observation(happened)
	}
	return happened == wanted || step == anyObservation, err
}
