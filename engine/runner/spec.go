package runner

import (
	"context"
	"slices"
	"sync"

	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

// anyObservation, as a step of a test, is met by every allowed observation.
const anyObservation = system.Tau

// A test is planned steps to take, and in a walk some random ones after them.
type test struct {
	number int
	steps  []system.Action
	// trace spells the steps, without those that stand for any observation.
	trace models.Trace
	// lost is nil unless the test is outdated. Then it is the shortest start of it that the product lacks.
	lost models.Trace
	// isKept says that it has passed before, and is not run. Then happened is the trace that it had.
	isKept      bool
	happened    models.Trace
	isWalk      bool
	randomSteps int
	seed        uint64
}

// isRun reports whether the test needs the program.
func (t test) isRun() bool { return t.lost == nil && !t.isKept }

// A spec is the specification of the product under test. It is explored lazily, so tests that run
// side by side go through the methods that lock it.
type spec struct {
	ctx     context.Context
	mutex   sync.Mutex
	model   *models.Behaviour
	product *plan.Projection
	earlier []*plan.Projection
	// whole has all the features of the product, and key stands for them.
	whole models.Product
	key   productKey
	// added lists, in order, the transitions that the product reaches and no earlier one does.
	added []int32
	*system.Alphabet
}

func newSpec(ctx context.Context, b *models.Behaviour, options Options) *spec {
	f := newFamily(ctx, b)
	s := f.specOf(options.Product, options.Tested)
	s.whole = f.WholeProduct(models.Configuration{Selected: options.Product})
	s.key = keyOf(s.whole)
	return s
}

// isLost reports whether the model no longer has the product, so that nothing but its name is known.
func (s *spec) isLost() bool { return s.product == nil }

// share readies the spec for the tests, which all use it, as does the report of a run that was cut short.
// From here on the end of the context cannot abandon an update of it half-way. Only [spec.way] and the start
// of a walk are long enough to need stopping, and they stop between updates.
func (s *spec) share() {
	s.product.Space.SetContext(context.WithoutCancel(s.ctx))
	s.product.Start() // from now on that only reads, and needs no lock
}

// given returns a test that the user has written or saved.
func (s *spec) given(trace models.Trace, replay bool) test {
	var steps []system.Action
	x := s.product.Start()
	for i, action := range trace {
		step, known := s.Find(action)
		x = s.product.Next(x, step)
		if !known || x == system.None {
			isReplayedFailure := replay && i == len(trace)-1 && action.IsObservation()
			if !isReplayedFailure {
				return test{trace: trace, lost: trace[:i+1]}
			}
			step = anyObservation
		}
		steps = append(steps, step)
	}
	if len(steps) == 0 {
		steps = []system.Action{anyObservation}
	}
	return test{steps: steps, trace: s.spell(steps)}
}

// checkNames returns an error for an action whose name the protocol would take for something else.
func (s *spec) checkNames(carries func(models.Action) bool) error {
	for i, t := range s.model.Transitions {
		for _, action := range s.writtenActions(i) {
			if !carries(action) && s.product.Reaches(int32(i)) {
				return t.Position.Errorf("the protocol cannot carry the action %s", action.Typed())
			}
		}
	}
	return nil
}

// writtenActions returns the action of a transition, or in a network those of its row that may be seen.
func (s *spec) writtenActions(transition int) []models.Action {
	n := network.Of(s.model)
	if n == nil {
		return []models.Action{s.model.Transitions[transition].Action}
	}
	var actions []models.Action
	for _, action := range n.Rules[transition].Actions {
		if !slices.Contains(n.Hidden, network.Stem(action.Name)) {
			actions = append(actions, action.Action)
		}
	}
	return actions
}

// resultFor returns the result of a test as far as it is known beforehand.
func (s *spec) resultFor(t test) Result {
	result := Result{ID: s.key.idOf(t), Number: t.number, Test: t.trace, Walk: t.isWalk}
	switch {
	case t.lost != nil:
		result.Outdated = true
		result.Trace = models.Trace{}
		result.Reason = "the model no longer has this product"
		if !s.isLost() {
			result.Reason = t.lost.String() + " is no trace of the product, so it cannot be a test; " +
				"has the model changed?"
		}
	case t.isKept:
		result.Kept = true
		result.Verdict = Pass
		result.Trace = t.happened
	}
	return result
}

// spell returns the steps as a trace, without those that stand for any observation.
func (s *spec) spell(steps []system.Action) models.Trace {
	isAny := func(step system.Action) bool { return step == anyObservation }
	return s.Trace(slices.DeleteFunc(slices.Clone(steps), isAny))
}

// next returns where an action leads, or None.
func (s *spec) next(x system.Kernel, action models.Action) system.Kernel {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if number, known := s.Find(action); known {
		return s.product.Next(x, number)
	}
	return system.None
}

// observations returns those that are allowed at x. The list is shared, and must not be changed.
func (s *spec) observations(x system.Kernel) []system.Action {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.product.Observations(x)
}

// inputs is the same for inputs.
func (s *spec) inputs(x system.Kernel) []system.Action {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.product.EnabledInputs(x)
}

func (s *spec) diverges(x system.Kernel) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.product.Diverges(x, system.Everyone)
}

// maxSteering is how many kernels are searched for a way back.
const maxSteering = 10_000

// way returns a shortest trace from one kernel to another, or nil if it finds none.
func (s *spec) way(from, to system.Kernel) []system.Action {
	if from == to {
		return nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	ways := map[system.Kernel][]system.Action{from: nil}
	queue := []system.Kernel{from}
	for len(queue) > 0 && ways[to] == nil && len(ways) < maxSteering {
		halt.Poll(s.ctx)
		x := queue[0]
		queue = queue[1:]
		for move := range s.product.Moves(x) {
			next := s.product.Next(x, move.Action)
			if _, seen := ways[next]; !seen {
				ways[next] = append(slices.Clip(ways[x]), move.Action)
				queue = append(queue, next)
			}
		}
	}
	return ways[to]
}
