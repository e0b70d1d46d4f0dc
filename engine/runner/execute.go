package runner

import (
	"errors"
	"math/rand/v2"

	"spinal/engine/internal/system"
	"spinal/engine/internal/work"
	"spinal/engine/runner/internal/program"
	"spinal/models"
)

const (
	// maxDetours is how often a test steers back before it gives up.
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
}

func newExecution(s *spec, a adapter, crossing bool) *execution {
	return &execution{judge: newJudge(s, crossing), adapter: a}
}

// run fills in the result. The error says that the test was cut short from outside.
func (e *execution) run(t test, result *Result) (err error) {
	defer work.Catch(&err)
	err = e.perform(t)
	var last models.Action
	if len(e.trace) > 0 {
		last = e.trace[len(e.trace)-1]
	}
	end, hasEnded := errors.AsType[*ending](err)
	if err == nil || hasEnded && end.verdict == Inconclusive {
		if crash := e.adapter.end(last); crash != nil {
			err, hasEnded = crash, false
		}
	}
	_, crashed := errors.AsType[*program.CrashError](err)
	switch result.Trace = e.trace; {
	case err == nil:
		result.Verdict = Pass
	case hasEnded:
		result.Verdict, result.Reason = end.verdict, end.reason
	case errors.Is(err, errForbidden):
		result.Verdict, result.Reason = Fail, describe(last)
		result.Allowed = e.spec.Trace(e.spec.enabled(e.x, e.spec.IsObservation))
	case crashed, errors.Is(err, program.ErrLongLine), errors.Is(err, program.ErrDeaf):
		result.Verdict, result.Reason = Fail, err.Error()
	default:
		return err
	}
	return nil
}

func describe(forbidden models.Action) string {
	if forbidden == models.Delta() {
		return "the program was silent where it must give an output"
	}
	return "the program gave an output that is not allowed here"
}

func (e *execution) perform(t test) error {
	if err := e.adapter.begin(); err != nil {
		return err
	}
	for _, step := range t.steps {
		if err := e.reach(step); err != nil {
			return err
		}
	}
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

// reach takes a step from the current kernel, and comes back there as often as the program leads away.
func (e *execution) reach(step system.Action) error {
	home, chatter := e.x, 0
	for todo := []system.Action{step}; len(todo) > 0; {
		before := e.x
		expected, err := e.take(todo[0])
		switch last := len(e.trace) - 1; {
		case err != nil:
			return err
		case expected:
			todo = todo[1:]
		case e.x == before && e.trace[last] != models.Delta() && chatter < maxChatter:
			chatter++
		default:
			way := e.spec.way(e.x, home)
			if e.detours++; e.detours > maxDetours || way == nil && e.x != home {
				return endTest(Inconclusive, "the program chose %s, which is allowed, and could not be steered to %s",
					e.trace[last].Quoted(), e.spec.Actions[step].Quoted())
			}
			todo = append(way, step)
		}
	}
	return nil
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
	case err != nil:
	case happened.Kind == models.Input:
		e.input(happened)
	default:
		err = e.observation(happened)
	}
	return happened == wanted || step == anyObservation, err
}
