package plan

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/internal/network"
	"spinal/models"
)

// The nearest use of a rule often changes nothing: a DELETE on an empty table. So a rule is checked there,
// and again at the nearest use that changes each variable, or moves each component, that no checked use has.

const (
	// maxPartCompared is how many states a part may have for each target to be separated from all.
	maxPartCompared = 512
	// maxUnseenEffects is how many uses of a rule are tried whose target cannot be told from their source.
	maxUnseenEffects = 8
	// A move of a part costs one more for every componentsPerMove, since each is looked at in each new state.
	componentsPerMove = 4
)

// An arrivalChecker follows the rules of one part with what separates their targets from its other states.
type arrivalChecker struct {
	*networkWriter
	part      *exploredPart
	separator *separator
	vectors   map[models.StateID][]int32
	// allKernels has the kernel of each state, in the order of the part, once that is needed.
	allKernels []system.Kernel
	// identifiers remembers the traces that separate each target from those that it is compared with.
	identifiers map[models.StateID][][]system.Action
}

func (w *networkWriter) checkArrivals(x *exploredPart, rules []network.RuleID, e *effort) {
	moveCost := 1
	if !x.isFlatForm { // whose states have all been expanded already
		moveCost += len(x.part.Components) / componentsPerMove
	}
	c := &arrivalChecker{
		networkWriter: w,
		part:          x,
		separator:     newSeparator(x.traces, e, moveCost),
		vectors:       map[models.StateID][]int32{},
		identifiers:   map[models.StateID][][]system.Action{},
	}
	for _, rule := range rules {
		c.checkRule(rule)
	}
}

func (c *arrivalChecker) checkRule(rule network.RuleID) {
	x := c.part
	last := x.furthest[rule].step
	continuations := c.check(x.settled(last))
	isLast := func(s step) bool { return s.from == last.from && slices.Equal(s.moves, last.moves) }
	if x.isFlatForm && last.action != system.Tau {
		c.checkAtOnce(last, continuations)
	}
	checked := map[int]bool{}
	unseen := 0
	for _, start := range x.starts[rule] {
		steps := x.settled(start)
		target := steps[len(steps)-1].to
		changed := differences(c.vector(start.from), c.vector(target))
		if !slices.ContainsFunc(changed, func(slot int) bool { return !checked[slot] }) {
			continue
		}
		if c.separator.identify(x.traces.kernelOf(target), []system.Kernel{x.traces.kernelOf(start.from)}) == nil {
			unseen++
			if unseen == maxUnseenEffects {
				return
			}
			continue
		}
		if !isLast(start) {
			c.check(steps)
		}
		for _, slot := range changed {
			checked[slot] = true
		}
	}
}

func (c *arrivalChecker) vector(state models.StateID) []int32 {
	if c.vectors[state] == nil {
		c.vectors[state] = c.part.part.Vector(state)
	}
	return c.vectors[state]
}

// differences returns the slots in which two vectors differ.
func differences(a, b []int32) (slots []int) {
	for slot := range a {
		if a[slot] != b[slot] {
			slots = append(slots, slot)
		}
	}
	return slots
}

// check adds tests that go to some steps, take them, and identify where they end. It returns what each of the
// tests does after the first of the steps.
func (c *arrivalChecker) check(steps []step) (continuations [][]system.Action) {
	x := c.part
	source, target := steps[0].from, steps[len(steps)-1].to
	way := x.wayTo(source)
	path := slices.Concat(way, steps)
	isSilent := c.endsInInput(path) && x.isQuiescent(target)
	if isSilent {
		path = append(path, step{action: system.Delta})
	}
	for _, trace := range c.identifier(source, target) {
		if isSilent {
			trace = afterSilence(trace)
		}
		c.add(x, path, x.run(target, trace))
		continuations = append(continuations, append(traceOf(path[len(way)+1:]), trace...))
	}
	return continuations
}

// checkAtOnce adds what a flat model's tests have beyond the continuations of a step of the flat form. Those wait
// until the product has settled, and by then a difference may be gone: "t -> u : tau" can take away an input that
// alone tells t from another state. The tests that are added start straight after the step.
func (c *arrivalChecker) checkAtOnce(last step, continuations [][]system.Action) {
	x := c.part
	trace := traceOf(append(x.wayTo(last.from), last))
	arrived := x.traces.Follow(trace, system.Everyone)
	if arrived == x.traces.kernelOf(last.to) && len(x.settled(last)) == 1 {
		return // the continuations start there too
	}
	others := append(slices.Clip(c.compared(last.to)), x.traces.kernelOf(last.from))
	all := c.separator.withAlso(continuations, arrived, others...)
	for _, more := range all[len(continuations):] {
		c.tests.add(emptyPrefix, slices.Concat(trace, more)...)
	}
}

func (c *arrivalChecker) endsInInput(path []step) bool {
	for _, s := range slices.Backward(path) {
		if s.action != system.Tau {
			return c.IsInput(s.action)
		}
	}
	return false
}

// identifier returns traces that separate a target from its source, and from the states that it is compared with.
func (c *arrivalChecker) identifier(source, target models.StateID) [][]system.Action {
	own := c.part.traces.kernelOf(target)
	traces, known := c.identifiers[target]
	if !known {
		traces = c.separator.identify(own, c.compared(target))
		c.identifiers[target] = traces
	}
	if c.comparesAll() {
		return traces
	}
	return c.separator.withAlso(traces, own, c.part.traces.kernelOf(source))
}

func (c *arrivalChecker) comparesAll() bool {
	if c.part.isFlatForm {
		return len(c.part.order) <= maxCompared
	}
	return len(c.part.order) <= maxPartCompared
}

// compared returns the kernels of all the states of a small part, and of a large one those that are most like the
// target. A large flat form has just one slot, so that no state is more like it than another: there they are the
// states that were found around the same time, as in a flat model.
func (c *arrivalChecker) compared(target models.StateID) []system.Kernel {
	x := c.part
	c.separator.isCut = c.separator.isCut || !c.comparesAll()
	if !c.comparesAll() && !x.isFlatForm {
		return c.kernelsOf(c.mostLike(target))
	}
	if c.allKernels == nil {
		c.allKernels = c.kernelsOf(x.order)
	}
	return compared(c.allKernels, x.found[target].rank)
}

func (c *arrivalChecker) kernelsOf(states []models.StateID) []system.Kernel {
	kernels := make([]system.Kernel, len(states))
	for i, state := range states {
		kernels[i] = c.part.traces.kernelOf(state)
	}
	return kernels
}

// mostLike returns those of the first states of the part that differ from the target in the fewest slots.
func (c *arrivalChecker) mostLike(target models.StateID) []models.StateID {
	own := c.vector(target)
	byDistance := make([][]models.StateID, len(own)+1)
	for _, state := range c.part.order[:min(len(c.part.order), sampleStates)] {
		distance := 0
		for slot, entry := range c.vector(state) {
			if entry != own[slot] {
				distance++
			}
		}
		byDistance[distance] = append(byDistance[distance], state)
	}
	return slices.Concat(byDistance...)[:nearby]
}
