package runner

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"spinal/engine/internal/system"
)

// A walk starts with a random old trace and an action that is new after it. From there on every trace
// is in the suite, so the rest is chosen as the test runs, whatever the program answers. (As in any
// test, steering may add loops to the first part.) A withdrawn output leads nowhere, so a walk that
// comes to one ends with the observation in its place.
//
// With several tested products, a trace is old if one of them has it, and an action is new if it is
// so against each that has the trace.

// DefaultWalkLength is the default of [Options.WalkLength].
const DefaultWalkLength = 20

type walker struct {
	*spec
	novelties []system.Novelty // by tested product; each numbers the kernels of S in its own way
	rng       *rand.Rand
	visited   map[system.Kernel]bool
}

// A place is where a trace leads the product, and S and L of each novelty.
type place struct {
	x     system.Kernel
	pairs [][2]system.Kernel
}

func (s *spec) walks(options Options) []test {
	if options.Walks <= 0 {
		return nil
	}
	w, start := &walker{spec: s, rng: rand.New(rand.NewPCG(options.Seed, 0))}, place{x: s.subject.Start}
	for _, tested := range s.earlier {
		n := system.NewNovelty(s.subject.System, tested.System)
		w.novelties = append(w.novelties, n)
		start.pairs = append(start.pairs, [2]system.Kernel{n.Spec.Follow(nil, system.Everyone), n.TestedStart()})
	}
	var tests []test
	length := cmp.Or(options.WalkLength, DefaultWalkLength)
	for range options.Walks {
		detour := 0
		if options.Residual {
			detour = w.rng.IntN(length + 1)
		}
		if steps, ok := w.opening(start, detour); ok {
			t := test{steps: steps, isWalk: true, seed: w.rng.Uint64()}
			if !slices.Contains(steps, anyObservation) {
				t.wander = length
			}
			tests = append(tests, t)
		}
	}
	return tests
}

// opening returns up to detour random old steps, then a cycle-free way on to a new action, and that action.
func (w *walker) opening(p place, detour int) ([]system.Action, bool) {
	if len(w.novelties) == 0 {
		return nil, true
	}
	if old := w.oldActions(p); detour > 0 && len(old) > 0 {
		if rest, ok := w.opening(w.after(p, old[0]), detour-1); ok {
			return append([]system.Action{old[0]}, rest...), true
		}
	}
	w.visited = map[system.Kernel]bool{}
	return w.spine(p)
}

func (w *walker) spine(p place) ([]system.Action, bool) {
	w.subject.Space.Poll()
	w.visited[p.x] = true
	fresh := w.newActions(p)
	if len(fresh) == 0 || w.rng.IntN(2) == 0 {
		for _, action := range w.oldActions(p) {
			if next := w.after(p, action); !w.visited[next.x] {
				if rest, ok := w.spine(next); ok {
					return append([]system.Action{action}, rest...), true
				}
			}
		}
	}
	if len(fresh) == 0 {
		return nil, false
	}
	// A withdrawn observation is tested by seeing that it does not come.
	if action := fresh[w.rng.IntN(len(fresh))]; w.subject.Next(p.x, action) != system.None {
		return []system.Action{action}, true
	}
	return []system.Action{anyObservation}, true
}

func (w *walker) after(p place, action system.Action) place {
	next := place{x: w.subject.Next(p.x, action)}
	for i, n := range w.novelties {
		next.pairs = append(next.pairs, [2]system.Kernel{n.Spec.Step(p.pairs[i][0], action, system.Everyone), n.TestedAfter(p.pairs[i][1], action)})
	}
	return next
}

// oldActions returns, in random order, the actions that keep the trace old.
func (w *walker) oldActions(p place) []system.Action {
	actions := w.subject.Enabled(p.x, func(action system.Action) bool {
		for i, n := range w.novelties {
			if n.TestedAfter(p.pairs[i][1], action) != system.None {
				return true
			}
		}
		return false
	}, system.Everyone)
	w.rng.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
	return actions
}

func (w *walker) newActions(p place) (actions []system.Action) {
	first := true
	for i, n := range w.novelties {
		if p.pairs[i][1] == system.None {
			continue
		}
		fresh := n.NewActions(p.pairs[i][0], p.pairs[i][1])
		if first {
			actions, first = fresh, false
			continue
		}
		actions = slices.DeleteFunc(actions, func(action system.Action) bool {
			_, found := slices.BinarySearch(fresh, action)
			return !found
		})
	}
	return actions
}
