package plan

import (
	"slices"
	"sort"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A Projection is the specification of one product. Its transitions are numbered as the model has them,
// which for a network is as they are written. A flat model's delta loops come after those.
type Projection struct {
	*system.Automaton

	// spec is nil if the projection knows only its traces.
	spec    *Spec
	product sets.Valuation
	// noticing has, by feature, the result of looking for a test that notices if it is stuck.
	noticing map[bdd.Var]noticingTest

	// start is None until it is asked for.
	start system.Kernel
	// tree holds a shortest way to each state that the product reaches, if the model is flat.
	tree *graph.Tree
	// parts is nil unless the model is a network.
	parts *parts
	// outlooks has, by kernel, what has been asked of the automaton. Tests ask again and again.
	outlooks []outlook
	// leaving lists the product's transitions by source and action, for the states that are indexed.
	leaving map[departure][]int32
	indexed map[models.StateID]bool
}

type departure struct {
	state  models.StateID
	action system.Action
}

// NewProjection projects a system on a product. Unless the system has a table, the projection knows its traces
// and nothing of transitions: see [Spec.Project].
func NewProjection(spec *system.System, product sets.Valuation) *Projection {
	s := &Projection{
		Automaton: system.Determinise(spec.Of(product)),
		product:   product,
		noticing:  map[bdd.Var]noticingTest{},
		leaving:   map[departure][]int32{},
		indexed:   map[models.StateID]bool{},
	}
	if s.Table != nil {
		s.tree = s.Graph().Tree(graph.Root, system.Everyone)
	}
	return s
}

// Start returns the kernel after the empty trace. The first call expands the initial state, which in a network
// of many components is work that a plan can mostly do without.
func (s *Projection) Start() system.Kernel {
	if s.start == system.None {
		s.start = s.Follow(nil, system.Everyone)
	}
	return s.start
}

// kernelOf returns the kernel of a state and all that it reaches by taus: where the product would start
// if that were its initial state.
func (s *Projection) kernelOf(state models.StateID) system.Kernel {
	initial := s.Initial
	defer func() { s.Initial = initial }()
	s.Initial = state
	return s.Follow(nil, system.Everyone)
}

// Marks returns a mark for each transition, none of them set.
func (s *Projection) Marks() []bool {
	if s.parts != nil {
		return make([]bool, len(s.parts.Rules))
	}
	return make([]bool, len(s.Transitions))
}

// An outlook is what one kernel can do.
type outlook struct {
	// exits is in the order of the actions. It is nil until the kernel is looked at.
	exits        []exit
	observations []system.Action
	// inputs is nil until it is needed.
	inputs []system.Action
}

// An exit is an action with where it leads, or None until that is asked.
type exit struct {
	action system.Action
	to     system.Kernel
}

func (s *Projection) outlook(x system.Kernel) outlook {
	if int(x) >= len(s.outlooks) {
		s.outlooks = append(s.outlooks, make([]outlook, int(x)+1-len(s.outlooks))...)
	}
	if s.outlooks[x].exits == nil {
		o := outlook{exits: []exit{}, observations: s.Enabled(x, s.IsObservation, system.Everyone)}
		for move := range s.Moves(x) {
			o.exits = append(o.exits, exit{action: move.Action})
		}
		s.outlooks[x] = o
	}
	return s.outlooks[x]
}

// Next returns where an action leads, or None.
func (s *Projection) Next(x system.Kernel, action system.Action) system.Kernel {
	exits := s.outlook(x).exits
	i := sort.Search(len(exits), func(i int) bool { return exits[i].action >= action })
	if i == len(exits) || exits[i].action != action {
		return system.None
	}
	if exits[i].to == system.None {
		exits[i].to = s.Step(x, action, system.Everyone)
	}
	return exits[i].to
}

// Observations returns, in order, the observations that are allowed at x.
func (s *Projection) Observations(x system.Kernel) []system.Action { return s.outlook(x).observations }

// EnabledInputs returns, in order, the inputs that are allowed at x.
func (s *Projection) EnabledInputs(x system.Kernel) []system.Action {
	if s.outlook(x).inputs == nil {
		s.outlooks[x].inputs = append([]system.Action{}, s.Enabled(x, s.IsInput, system.Everyone)...)
	}
	return s.outlooks[x].inputs
}

// races reports whether an action is an input, and x has an output and does not allow silence.
func (s *Projection) races(x system.Kernel, action system.Action) bool {
	if !s.IsInput(action) {
		return false
	}
	observations := s.Observations(x)
	return len(observations) > 0 && observations[0] != system.Delta
}

// Reaches reports whether the product has a transition, can get to it, and shows an action as it takes it.
func (s *Projection) Reaches(transition int32) bool {
	isFlatTau := s.parts == nil && s.Transitions[transition].Action == system.Tau
	return !isFlatTau && s.takes(transition)
}

// takes is like [Projection.Reaches], and in a flat model holds for a tau too.
func (s *Projection) takes(transition int32) bool {
	if s.parts != nil {
		return s.parts.shown()[transition]
	}
	t := s.Transitions[transition]
	return t.Guard == bdd.All && s.tree.Reaches(system.Node(t.From))
}

// AnyReaches reports whether one of the products reaches a transition.
func AnyReaches(products []*Projection, transition int32) bool {
	return slices.ContainsFunc(products, func(s *Projection) bool { return s.Reaches(transition) })
}

// Adds returns, in order, the visible transitions that the product reaches and none of the earlier ones
// does. A flat model's delta loops are among them.
func (s *Projection) Adds(earlier []*Projection) []int32 {
	var added []int32
	for i := range int32(len(s.Marks())) {
		if s.Reaches(i) && !AnyReaches(earlier, i) {
			added = append(added, i)
		}
	}
	return added
}

// taking returns the transitions of a flat model with the given action that leave the states of x.
func (s *Projection) taking(x system.Kernel, action system.Action) []int32 {
	var transitions []int32
	for _, state := range s.States(x, system.Everyone) {
		if !s.indexed[state] {
			s.index(state)
		}
		transitions = append(transitions, s.leaving[departure{state, action}]...)
	}
	return transitions
}

func (s *Projection) index(state models.StateID) {
	s.indexed[state] = true
	for _, i := range s.Out[state] {
		if t := s.Transitions[i]; t.Guard == bdd.All {
			d := departure{state, t.Action}
			s.leaving[d] = append(s.leaving[d], i)
		}
	}
}

// coverFrom marks the transitions of a flat model that a trace covers from x, as far as the product has the trace.
func (s *Projection) coverFrom(x system.Kernel, trace []system.Action, covered []bool) {
	s.along(x, trace, func(x system.Kernel, action system.Action) {
		for _, i := range s.taking(x, action) {
			covered[i] = true
		}
	})
}

// along calls visit with each action of a trace and the kernel before it, as far as the product has the trace.
func (s *Projection) along(x system.Kernel, trace []system.Action, visit func(system.Kernel, system.Action)) {
	for _, action := range trace {
		next := s.Next(x, action)
		if next == system.None {
			return
		}
		visit(x, action)
		x = next
	}
}
