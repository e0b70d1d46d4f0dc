package runner

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// Over a pipe or a socket, an output can cross inputs on the way: the program printed it before it
// read them. So beside the trace as it was seen, the judge follows every order in which a correct
// program may have seen it. An observation fails only if none of those allows it.

// A judge follows a test in the specification, and says when the program has left it.
type judge struct {
	spec *spec
	// trace is what the tester has seen, and x is where that leads, leaving aside a last observation
	// that has ended the test.
	trace models.Trace
	x     system.Kernel

	// crossing says that outputs can cross inputs. Without it, sent and views are not used.
	crossing bool
	sent     []models.Action
	views    []view
}

// A view is the program's side of the trace, with some of the inputs still on their way.
type view struct {
	// x is None once the program has read an input that its state lacks, after which it may give
	// any observation of the model.
	x     system.Kernel
	read  int // how many of the inputs
	trace *history
}

// A history is a trace from its last action back, so that views share their pasts. Nil is the empty one.
type history struct {
	last   models.Action
	before *history
}

func (h *history) spell() (trace models.Trace) {
	for ; h != nil; h = h.before {
		trace = append(trace, h.last)
	}
	slices.Reverse(trace)
	return trace
}

func newJudge(s *spec, crossing bool) *judge {
	return &judge{
		spec:     s,
		trace:    models.Trace{},
		x:        s.product.Start(),
		crossing: crossing,
		views:    []view{{x: s.product.Start()}},
	}
}

// after returns the view once the program has given or read the action, which leads it to x.
func (v view) after(action models.Action, x system.Kernel) view {
	v.x = x
	v.trace = &history{action, v.trace}
	if action.Kind == models.Input {
		v.read++
	}
	return v
}

// keep sets the views to the given ones and all that come of reading further inputs.
func (j *judge) keep(views []view) {
	type key struct {
		x    system.Kernel
		read int
	}
	j.views = nil
	seen := map[key]bool{}
	for _, v := range views {
		for !seen[key{v.x, v.read}] {
			seen[key{v.x, v.read}] = true
			j.views = append(j.views, v)
			if v.read < len(j.sent) {
				input := j.sent[v.read]
				v = v.after(input, j.spec.next(v.x, input))
			}
		}
	}
}

// input records an input. An adapter may have applied one that the specification does not offer. Nothing can be
// demanded after that, so the error ends the test.
func (j *judge) input(action models.Action) error {
	j.trace = append(j.trace, action)
	x := j.spec.next(j.x, action)
	if x == system.None {
		return inconclusive("the adapter applied %s, which the specification does not offer here", action.Typed())
	}
	j.x = x
	if j.crossing {
		j.sent = append(j.sent, action)
		// Those that have read most go first, so that the others need not be read on again.
		slices.SortStableFunc(j.views, func(a, b view) int { return b.read - a.read })
		j.keep(j.views)
	}
	return nil
}

// observation records an observation. If the trace forbids it, the error ends the test.
func (j *judge) observation(action models.Action) error {
	views := j.viewsAfter(action)
	x := j.spec.next(j.x, action)
	switch {
	case x != system.None:
		j.x = x
		j.trace = append(j.trace, action)
		j.keep(views)
		return nil
	case action == models.Delta() && j.mayDiverge():
		return inconclusive("the program was silent where the specification may run through taus for ever")
	case len(views) > 0:
		j.recordCrossing(action, views)
		const reason = "an output may have crossed an input on the way, which would explain %s"
		return inconclusive(reason, action.Typed())
	}
	j.trace = append(j.trace, action)
	return errForbidden
}

// viewsAfter returns the views in which a correct program may give the observation, once it has.
func (j *judge) viewsAfter(observation models.Action) (views []view) {
	if !j.crossing {
		return nil
	}
	_, inModel := j.spec.Find(observation)
	for _, v := range j.views {
		if observation == models.Delta() && v.read < len(j.sent) {
			continue // a silence lasts long enough for every input to arrive
		}
		x := j.spec.next(v.x, observation)
		unspecified := v.x == system.None
		if x != system.None || unspecified && inModel {
			views = append(views, v.after(observation, x))
		}
	}
	return views
}

// recordCrossing ends the trace with an observation that only the given views explain. If the
// specification has the trace of one of them, that order is recorded.
func (j *judge) recordCrossing(observation models.Action, views []view) {
	nearest := slices.MaxFunc(views, func(a, b view) int { return a.rank() - b.rank() })
	if nearest.x == system.None {
		j.trace = append(j.trace, observation)
	} else {
		j.trace = slices.Concat(nearest.trace.spell(), j.sent[nearest.read:])
	}
}

// rank prefers a view that the specification allows, and then one with little crossing.
func (v view) rank() int {
	if v.x == system.None {
		return -1
	}
	return v.read
}

// mayDiverge reports whether a correct program may be on a cycle of taus.
func (j *judge) mayDiverge() bool {
	if j.spec.diverges(j.x) {
		return true
	}
	return j.crossing && slices.ContainsFunc(j.views, func(v view) bool { return j.spec.diverges(v.x) })
}
