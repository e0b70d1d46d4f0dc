package runner

import (
	"slices"

	"spinal/engine/internal/system"
	"spinal/models"
)

// Over a pipe or a socket, an output can cross inputs on the way: the program printed it before it
// read them. So beside the trace as it was seen, the judge follows every order in which a correct
// program may have seen it. An observation fails only if none of those allows it.

type judge struct {
	spec  *spec
	x     system.Kernel
	trace models.Trace

	crossing bool // outputs can cross inputs
	sent     []models.Action
	views    []view
}

// A view is the program's side of the trace, with some of the inputs still on their way.
type view struct {
	// x is None once the program has read an input that its state lacks, after which it may give
	// any observation of the model.
	x     system.Kernel
	read  int // how many of the inputs
	trace models.Trace
}

func newJudge(s *spec, crossing bool) *judge {
	return &judge{spec: s, x: s.subject.Start, trace: models.Trace{}, crossing: crossing, views: []view{{x: s.subject.Start}}}
}

func (v view) after(action models.Action, x system.Kernel) view {
	return view{x, v.read, append(slices.Clip(v.trace), action)}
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
			seen[key{v.x, v.read}], j.views = true, append(j.views, v)
			if v.read < len(j.sent) {
				v = v.after(j.sent[v.read], j.spec.next(v.x, j.sent[v.read]))
				v.read++
			}
		}
	}
}

// input records an input that the specification allows.
func (j *judge) input(action models.Action) {
	j.x, j.trace = j.spec.next(j.x, action), append(j.trace, action)
	if j.crossing {
		j.sent = append(j.sent, action)
		// Those that have read most go first, so that the others need not be read on again.
		slices.SortStableFunc(j.views, func(a, b view) int { return b.read - a.read })
		j.keep(j.views)
	}
}

// observation records an observation. If it is forbidden, that ends the test.
func (j *judge) observation(action models.Action) error {
	var views []view
	_, known := j.spec.Find(action)
	for _, v := range j.views {
		x := j.spec.next(v.x, action)
		if j.crossing && (x != system.None || v.x == system.None && known) && (action != models.Delta() || v.read == len(j.sent)) {
			views = append(views, v.after(action, x))
		}
	}
	switch x := j.spec.next(j.x, action); {
	case x != system.None:
		j.x, j.trace = x, append(j.trace, action)
		j.keep(views)
		return nil
	case action == models.Delta() && j.mayDiverge():
		return endTest(Inconclusive, "the program was silent where the specification may run through taus for ever")
	case len(views) > 0:
		nearest := slices.MaxFunc(views, func(a, b view) int { return a.rank() - b.rank() })
		if j.trace = append(j.trace, action); nearest.x != system.None {
			j.trace = append(nearest.trace, j.sent[nearest.read:]...)
		}
		return endTest(Inconclusive, "an output may have crossed an input on the way, which would explain %s", action.Quoted())
	}
	j.trace = append(j.trace, action)
	return errForbidden
}

// rank prefers a view that the specification allows, and then one with little crossing.
func (v view) rank() int {
	if v.x == system.None {
		return -1
	}
	return v.read
}

func (j *judge) mayDiverge() bool {
	return j.spec.diverges(j.x) || j.crossing && slices.ContainsFunc(j.views, func(v view) bool { return j.spec.diverges(v.x) })
}
