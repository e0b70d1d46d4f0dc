package reference

import (
	"math/rand/v2"
	"slices"

	"spinal/models"
)

// A walk follows the implementation, and has three stages:
//
//  1. It stays on an old trace for some steps, and likes to come back to where it has been.
//  2. It takes a new action as soon as there is one.
//  3. It goes on freely for a few steps.
//
// So ?on ?off ?on, a new ?ask and whatever follows is the kind of trace that it tries. Before each step it
// looks at all that could come next, for an observation that S forbids, an input that M lacks, or an action
// that M cannot take after any spine.

const (
	maxOldSteps     = 6
	maxSeekingSteps = 4
	freeSteps       = 4
	// maxCandidates is how many actions are tried, at one step, for one that suits the stage.
	maxCandidates = 6
	// walkSpineTries bounds the search for the spines of one trace. Past it, the trace refutes nothing.
	walkSpineTries = 400
)

// A walker takes walks in one setting.
type walker struct {
	*Setting
	rng       *rand.Rand
	focuser   *focuser
	found     func(Finding)
	isRefuted [Inputs + 1]bool
}

// A position is how far one walk has come.
type position struct {
	history
	trace models.Trace
	impl  states
	// afterSpines is where M is after some spine of trace[:newAt], followed by the rest of the trace. It is
	// noStates unless the action at newAt is new, and all those spines are known.
	afterSpines states
	newAt       int
	// previous is where M was before the last action.
	previous states
	// observesSilence says that the walk tries delta, which takes a look at every component.
	observesSilence bool
}

func (w *walker) walk() {
	inImpl := w.focuser.draw(w.rng)
	inSpec := w.focuser.inSpec(inImpl)
	w.Impl.focusOn(inImpl)
	w.Spec.focusOn(inSpec)
	for _, l := range w.Tested {
		l.focusOn(inSpec)
	}
	p := &position{history: w.beginning(), impl: w.Impl.start(), observesSilence: inImpl == nil || w.rng.IntN(3) == 0}
	w.inspect(p)
	for range w.rng.IntN(maxOldSteps + 1) {
		if !p.isOld() || !w.step(p, staying) {
			break
		}
	}
	for range maxSeekingSteps {
		if !p.isOld() || p.afterSpines != noStates || !w.step(p, seeking) {
			break
		}
	}
	for range freeSteps {
		if !w.step(p, free) {
			break
		}
	}
}

// A stage says which actions a walk wants.
type stage uint8

const (
	staying stage = iota // those that keep the trace old
	seeking              // new ones
	free                 // any
)

// step takes an action that suits the stage, or failing that any. It reports whether it has taken one.
func (w *walker) step(p *position, now stage) bool {
	if p.spec == noStates && p.afterSpines == noStates {
		return false // nothing that follows can refute anything
	}
	var action models.Action
	var next history
	var isNew, isPossible bool
	for _, candidate := range w.candidates(p, now) {
		if w.Impl.next(p.impl, candidate) == noStates {
			continue
		}
		action, isPossible = candidate, true
		next, isNew = w.extend(p.history, action)
		if now == free || now == staying && next.isOld() || now == seeking && isNew {
			break
		}
	}
	if !isPossible {
		return false
	}
	if isNew && !w.isRefuted[Orthogonal] && (now != staying || !next.isOld()) && p.afterSpines == noStates {
		w.recallSpines(p, action)
	} else {
		p.afterSpines = w.Impl.next(p.afterSpines, action)
	}
	p.history = next
	p.trace = append(p.trace, action)
	p.previous = p.impl
	p.impl = w.Impl.next(p.impl, action)
	w.inspect(p)
	return true
}

// candidates returns a few actions that M may have next, the most promising first.
func (w *walker) candidates(p *position, now stage) []models.Action {
	all := w.choices(p)
	w.Impl.model.meter.spend(2 * lookUpWork * len(all))
	// A walk mostly goes on with what its last step has made possible, which leads it round loops.
	isLocal := w.rng.IntN(4) > 0
	before := w.Impl.offers(p.previous)
	var ranked [4][]models.Action
	for _, action := range all {
		rank := 0
		if now != free && w.isOfferedByTested(p, action) != (now == staying) {
			rank += 2
		}
		if isLocal && (before.has[action] || action == models.Delta()) {
			rank++
		}
		ranked[rank] = append(ranked[rank], action)
	}
	var candidates []models.Action
	for _, actions := range ranked {
		for len(actions) > 0 && len(candidates) < maxCandidates {
			i := w.rng.IntN(len(actions))
			candidates = append(candidates, actions[i])
			actions[i] = actions[0]
			actions = actions[1:]
		}
	}
	return candidates
}

// choices returns the actions that M has next, and some that it may have: delta, and the inputs that it may ignore.
func (w *walker) choices(p *position) []models.Action {
	offered := w.Impl.offers(p.impl)
	choices := slices.Clip(offered.actions)
	if p.observesSilence {
		choices = append(choices, models.Delta())
	}
	if w.Impl.spec != nil {
		for _, action := range w.Spec.offers(p.spec).actions {
			if action.Kind == models.Input && !offered.has[action] {
				choices = append(choices, action)
			}
		}
	}
	return choices
}

func (w *walker) isOfferedByTested(p *position, action models.Action) bool {
	for i, l := range w.Tested {
		if action == models.Delta() || l.offers(p.tested[i].at).has[action] {
			return true
		}
	}
	return false
}

// recallSpines begins to follow the spines of the trace, for a new action that comes next.
func (w *walker) recallSpines(p *position, action models.Action) {
	if w.Spec.isCycleFree(p.trace) {
		return // it is its own spine
	}
	var reached []state
	hasSeenAll := w.spines(p.trace, walkSpineTries, func(_ models.Trace, impl states) bool {
		reached = slices.AppendSeq(reached, impl.all())
		return true
	})
	if !hasSeenAll {
		return
	}
	p.newAt = len(p.trace)
	p.afterSpines = w.Impl.next(setOf(reached), action)
	if p.afterSpines == noStates {
		w.report(Orthogonal, p, action)
	}
}

// inspect looks for an action that refutes a check if it comes next.
func (w *walker) inspect(p *position) {
	for _, action := range w.choices(p) {
		if action.IsObservation() && w.Spec.lacks(p.spec, action) && w.Impl.next(p.impl, action) != noStates {
			w.reportFailure(p, action)
		}
		if w.Impl.lacks(p.afterSpines, action) && w.Impl.next(p.impl, action) != noStates {
			w.report(Orthogonal, p, action)
		}
	}
	for _, action := range w.Spec.offers(p.spec).actions {
		if action.Kind == models.Input && !w.isRefuted[Inputs] && w.Impl.lacks(p.impl, action) {
			w.report(Inputs, p, action)
		}
	}
}

// reportFailure reports a failure under each check that it counts for.
func (w *walker) reportFailure(p *position, observation models.Action) {
	w.report(Full, p, observation)
	if p.isOld() && w.isForbiddenByTested(p.history, observation) {
		w.report(Old, p, observation)
	}
	if len(w.Tested) > 0 && !w.isRefuted[Spinal] && w.isInSpinalSuite(p.trace) {
		w.report(Spinal, p, observation)
	}
}

func (w *walker) report(check Check, p *position, last models.Action) {
	if w.isRefuted[check] {
		return
	}
	w.isRefuted[check] = true
	finding := Finding{Check: check, Trace: append(slices.Clone(p.trace), last)}
	if check == Orthogonal {
		finding.NewAt = p.newAt
	}
	w.found(finding)
}
