package system

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A Table has all the transitions of a flat model, for the analyses that speak of each.
type Table struct {
	Model *models.Behaviour
	// Transitions has those of the model, in its order, and then a delta loop for each state.
	Transitions []Transition
	// Out lists, for each state, the indices of the transitions that leave it.
	Out [][]int32
}

// New returns the system of a flat model. A product is quiescent where it has neither an output nor a tau.
func New(s *sets.Space, alphabet *Alphabet, b *models.Behaviour) *System {
	table := &Table{Model: b, Out: make([][]int32, len(b.States))}
	busy := make([][]bdd.Set, len(b.States))
	for _, t := range b.Transitions {
		guard := s.Of(t.Guard)
		table.add(Transition{From: t.From, To: t.To, Action: alphabet.index[t.Action], Guard: guard})
		if t.Action.Kind == models.Output || t.Action.Kind == models.Silent {
			busy[t.From] = append(busy[t.From], guard)
		}
	}
	for state := range models.StateID(len(b.States)) {
		quiescent := s.Not(s.Union(busy[state]...))
		table.add(Transition{From: state, To: state, Action: Delta, Guard: quiescent})
	}
	return table.system(s, alphabet)
}

func (t *Table) system(s *sets.Space, alphabet *Alphabet) *System {
	return &System{
		Alphabet:   alphabet,
		Space:      s,
		Calculator: s.Calculator(),
		Initial:    t.Model.Initial,
		Table:      t,
		source:     tableSource{t},
	}
}

func (t *Table) add(transition Transition) {
	t.Out[transition.From] = append(t.Out[transition.From], int32(len(t.Transitions)))
	t.Transitions = append(t.Transitions, transition)
}

// A tableSource gives the transitions of each state in the order of the model.
type tableSource struct{ *Table }

func (t tableSource) MayHaveTau(state models.StateID) bool {
	return slices.ContainsFunc(t.Out[state], func(i int32) bool { return isTau(t.Transitions[i]) })
}

func (t tableSource) Append(transitions []Transition, from models.StateID) []Transition {
	for _, i := range t.Out[from] {
		transitions = append(transitions, t.Transitions[i])
	}
	return transitions
}

// Spell returns a transition of the table as the model has it.
func (s *System) Spell(transition int32) models.Transition {
	if int(transition) < len(s.Model.Transitions) {
		return s.Model.Transitions[transition]
	}
	return s.spellLoop(s.Transitions[transition])
}

// SpellRun returns a run of the system, or of one derived from it, as the model has it.
func (s *System) SpellRun(run []Transition) []models.Transition {
	var spelt []models.Transition
	for _, step := range run {
		written := s.spellLoop(step)
		for _, i := range s.Out[step.From] {
			if t := s.Transitions[i]; t.Action == step.Action && t.To == step.To {
				written = s.Spell(i)
			}
		}
		spelt = append(spelt, written)
	}
	return spelt
}

// spellLoop returns a loop that the model lacks, with the guard true.
func (s *System) spellLoop(t Transition) models.Transition {
	return models.Transition{From: t.From, To: t.To, Action: s.Actions[t.Action], Guard: models.Constant(true)}
}

// Node returns the node of a state in [System.Graph].
func Node(state models.StateID) graph.Node { return graph.Node(state) + 1 }

// State is the inverse of Node.
func State(n graph.Node) models.StateID { return models.StateID(n - 1) }

// Graph returns the states of the table and the transitions between them, without the loops of delta.
func (s *System) Graph() *graph.Graph {
	g := graph.New(s.Space, len(s.Out)+1)
	g.Add(graph.Root, graph.Edge{To: Node(s.Initial), Guard: bdd.All})
	for _, t := range s.Transitions {
		if t.Action != Delta && t.Guard != bdd.Empty {
			g.Add(Node(t.From), graph.Edge{Label: t.Action, To: Node(t.To), Guard: t.Guard})
		}
	}
	return g
}

// Taus returns the part of [System.Graph] that is silent.
func (s *System) Taus() *graph.Graph {
	return s.Graph().Filter(func(_ graph.Node, e graph.Edge) bool { return e.Label == Tau })
}
