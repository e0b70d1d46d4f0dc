package runner

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
)

// A walk starts with a random old trace and an action that is new after it. From there on every trace
// is in the suite, so the rest is chosen as the test runs, whatever the program answers. (As in any
// test, steering may add loops to the first part.) A withdrawn output leads nowhere, so a walk that
// comes to one ends with the observation in its place.
//
// With several tested products, a trace is old if one of them has it, and it has left one if an action of
// it was new for that one. An action is new if it is so for one of them, and the trace has then left all.

// DefaultWalkLength is the default of [Options.WalkLength].
const DefaultWalkLength = 20

// A walker chooses how walks start.
type walker struct {
	*spec
	novelties []*system.Novelty // by tested product; each numbers the kernels of S in its own way
	rng       *rand.Rand
	length    int
	residual  bool
	// spare is the start of a walk for which the search finds none.
	spare []system.Action

	// The search for the current spine has come to the visited places, and is on its way through the kernels.
	visited map[string]bool
	onWay   map[system.Kernel]bool
	// covering has the tests that cover what a network adds.
	covering [][]system.Action
}

// maxNetworkPlaces is how many places the search for a spine visits in a network, where a random way may
// wander among the other components for ever.
const maxNetworkPlaces = 100

// A place is where a trace leads the product, and the systems of each novelty.
type place struct {
	x     system.Kernel
	pairs []pair
}

// A pair is the kernels of S and L in one novelty. That of L is None if L lacks the trace.
type pair struct {
	spec, tested system.Kernel
	// left says that an action of the trace was new for L.
	left bool
}

// walkerFor returns the walker for the walks that the options ask for, or nil if there are none or nothing is new.
func walkerFor(s *spec, options Options) *walker {
	if options.Walks <= 0 {
		return nil
	}
	w := newWalker(s, options)
	if !w.findSpare(options.Walks) {
		return nil
	}
	w.rng = rand.New(rand.NewPCG(options.Seed, 0)) // the walks do not depend on that search
	return w
}

func newWalker(s *spec, options Options) *walker {
	w := &walker{
		spec:     s,
		length:   cmp.Or(options.WalkLength, DefaultWalkLength),
		residual: options.Residual,
		rng:      rand.New(rand.NewPCG(options.Seed, 0)),
	}
	for _, tested := range s.earlier {
		w.novelties = append(w.novelties, system.NewNovelty(s.product.System, tested.System))
	}
	if s.model.Network != nil && len(s.earlier) > 0 {
		w.covering = s.product.Tests(s.earlier)
	}
	return w
}

// findSpare reports whether a walk can start at all. The search is random, so it gets a few tries.
func (w *walker) findSpare(walks int) (found bool) {
	const tries = 16
	for range min(walks, tries) {
		w.spare, found = w.opening(0)
		if found {
			return true
		}
	}
	return false
}

// nextWalk returns a walk, without its number. Tests may be running.
func (w *walker) nextWalk() test {
	halt.Poll(w.ctx)
	w.mutex.Lock()
	defer w.mutex.Unlock()
	oldSteps := 0
	if w.residual {
		oldSteps = int(w.rng.Uint64N(uint64(w.length) + 1))
	}
	steps, found := w.opening(oldSteps)
	if !found {
		steps = w.spare
	}
	t := test{steps: steps, isWalk: true, seed: w.rng.Uint64()}
	if !slices.Contains(steps, anyObservation) {
		t.randomSteps = w.length
	}
	return t
}

// opening returns the planned steps of a walk, or false if the search finds no new action.
func (w *walker) opening(oldSteps int) ([]system.Action, bool) {
	start := w.start()
	steps, found := w.prefix(start, oldSteps)
	if !found && w.model.Network != nil {
		return w.plannedPrefix(start)
	}
	return steps, found
}

// start returns the place after the empty trace.
func (w *walker) start() place {
	p := place{x: w.product.Start()}
	for _, n := range w.novelties {
		p.pairs = append(p.pairs, pair{spec: n.Spec.Follow(nil, system.Everyone), tested: n.TestedStart()})
	}
	return p
}

// prefix returns up to oldSteps random old steps, then a cycle-free way on to a new action, and that
// action. It reports false if no new action can be reached. Without tested products, the prefix is empty.
func (w *walker) prefix(p place, oldSteps int) ([]system.Action, bool) {
	if len(w.novelties) == 0 {
		return nil, true
	}
	var steps []system.Action
	places := []place{p} // after each prefix of the steps
	for {
		halt.Poll(w.ctx)
		old := w.oldActions(p)
		if len(steps) == oldSteps || len(old) == 0 {
			break
		}
		p = w.after(p, old[0])
		steps = append(steps, old[0])
		places = append(places, p)
	}
	// If the old steps have led away from all that is new, they are taken back one by one.
	for kept, p := range slices.Backward(places) {
		w.visited = map[string]bool{}
		w.onWay = map[system.Kernel]bool{}
		if rest, found := w.spine(p); found {
			return slices.Concat(steps[:kept], rest), true
		}
	}
	return nil, false
}

// spine searches depth first, in random order, for an old cycle-free way to a new action. Where there is a
// new action, it tosses a coin whether to look further.
func (w *walker) spine(p place) ([]system.Action, bool) {
	halt.Poll(w.ctx)
	w.visited[p.key()] = true
	w.onWay[p.x] = true
	defer delete(w.onWay, p.x)
	newActions := w.newActions(p)
	if len(newActions) == 0 || w.rng.IntN(2) == 0 {
		for _, action := range w.oldActions(p) {
			if w.model.Network != nil && len(w.visited) >= maxNetworkPlaces {
				break
			}
			next := w.after(p, action)
			if w.onWay[next.x] || w.visited[next.key()] {
				continue
			}
			rest, ok := w.spine(next)
			if ok {
				return append([]system.Action{action}, rest...), true
			}
		}
	}
	if len(newActions) == 0 {
		return nil, false
	}
	return []system.Action{w.stepFor(p, newActions[w.rng.IntN(len(newActions))])}, true
}

// stepFor returns the step that tests a new action. A withdrawn observation is tested by seeing that it
// does not come.
func (w *walker) stepFor(p place, action system.Action) system.Action {
	if w.product.Next(p.x, action) == system.None {
		return anyObservation
	}
	return action
}

// plannedPrefix is like prefix, and follows a random one of the tests that cover what the product adds.
func (w *walker) plannedPrefix(start place) ([]system.Action, bool) {
	for _, i := range w.rng.Perm(len(w.covering)) {
		test := w.covering[i]
		for _, trace := range [][]system.Action{test, w.product.Spine(test[:len(test)-1], system.Everyone)} {
			if steps, ok := w.upToNew(start, trace); ok {
				return steps, true
			}
		}
	}
	return nil, false
}

// upToNew follows a trace while it is cycle-free, up to the first place with a new action, and takes one.
func (w *walker) upToNew(p place, trace []system.Action) ([]system.Action, bool) {
	onWay := map[system.Kernel]bool{}
	for done := 0; !onWay[p.x]; done++ {
		halt.Poll(w.ctx)
		onWay[p.x] = true
		if newActions := w.newActions(p); len(newActions) > 0 {
			action := newActions[w.rng.IntN(len(newActions))]
			return append(slices.Clone(trace[:done]), w.stepFor(p, action)), true
		}
		if done == len(trace) {
			break
		}
		p = w.after(p, trace[done])
	}
	return nil, false
}

func (p place) key() string { return fmt.Sprint(p) }

func (w *walker) after(p place, action system.Action) place {
	next := place{x: w.product.Next(p.x, action)}
	for i, n := range w.novelties {
		at := p.pairs[i]
		next.pairs = append(next.pairs, pair{
			spec:   n.Spec.Step(at.spec, action, system.Everyone),
			tested: n.TestedAfter(at.tested, action),
			left:   at.left || at.isNew(n, action),
		})
	}
	return next
}

// isNew reports whether an action is new for the one tested product.
func (p pair) isNew(n *system.Novelty, action system.Action) bool {
	return p.tested != system.None && n.New(p.spec, p.tested, action) == bdd.All
}

// oldActions returns, in random order, the actions that keep the trace old.
func (w *walker) oldActions(p place) []system.Action {
	isOld := func(action system.Action) bool {
		for i, n := range w.novelties {
			if n.TestedAfter(p.pairs[i].tested, action) != system.None {
				return true
			}
		}
		return false
	}
	actions := w.product.Enabled(p.x, isOld, system.Everyone)
	w.rng.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
	return actions
}

// newActions returns, in order, the actions that are new for some tested product and leave all of them.
func (w *walker) newActions(p place) []system.Action {
	var actions []system.Action
	for i, n := range w.novelties {
		if at := p.pairs[i]; at.tested != system.None {
			actions = append(actions, n.NewActions(at.spec, at.tested)...)
		}
	}
	slices.Sort(actions)
	return slices.DeleteFunc(slices.Compact(actions), func(action system.Action) bool {
		for i, n := range w.novelties {
			if at := p.pairs[i]; !at.left && !at.isNew(n, action) {
				return true
			}
		}
		return false
	})
}
