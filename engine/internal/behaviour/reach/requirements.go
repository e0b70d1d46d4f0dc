package reach

import (
	"math"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A requirement adds no states to a search. It is read off the graph of a survey, which other requirements and the
// rest of lint share: the survey says who reaches each node, a [monitor] which of them are armed there, and the
// node's guard and edges which of those violate the requirement. That is done again after each round, so a survey can
// stop once all the products that might violate it are known to.
//
// A requirement on a network is first split into cases, each a [caseSearch] in a region that is as small as can be.
// The searches of all requirements take turns, so that none waits behind a hard one.

// Requirements works on those of one model.
type Requirements struct {
	// Verdicts has one for each. At any time they say what is known so far.
	Verdicts []Verdict
	// Patience is the work that may go into exploring further, just to make one witness a shortest.
	Patience int
	// MaxCases is about how many cases one requirement is split into.
	MaxCases int

	space    *sets.Space
	alphabet *system.Alphabet
	// These are for a network.
	analysis *Analysis
	survey   func(Region) *Survey
	sleepers *sleepers // nil until it is needed
	// These are for a flat model.
	flat     *system.System
	finished *Search

	open []*openRequirement
}

// A Verdict says who violates a requirement.
type Verdict struct {
	// The products that do so include Certain and lie within Possible. Once IsFinished, they are just Certain.
	Certain, Possible bdd.Set
	IsFinished        bool
	// Witness is nil unless Certain has a product.
	Witness *Witness
	// Vacuity says why a requirement that holds never comes into play.
	Vacuity Vacuity
}

// A Witness is how one product violates a requirement.
type Witness struct {
	Product sets.Product
	// Run has the steps from the initial state. For "never" the last is the forbidden one.
	Run []system.Transition
	// End is the state in which the requirement is violated.
	End models.StateID
	// The states are those of a part of a network, or else of a flat model.
	Part *explore.Part
	Flat *system.System
	// IsShortest says that no product violates the requirement after fewer visible actions.
	IsShortest bool

	// depth counts the visible actions that lead to End.
	depth int
}

const (
	// firstTurn is the work that a survey may do at first. Each later turn doubles the total.
	firstTurn = 16
	// defaultPatience is some seconds of work.
	defaultPatience = 30_000_000
	// defaultMaxCases keeps the searches, of some kilobytes each, within a fraction of a second.
	defaultMaxCases = 10_000
)

// work is what it takes to make states and edges in a part: one unit for each, and more if its vectors are long.
func work(p *explore.Part, statesAndEdges int) int {
	const slotsPerUnit = 16
	return statesAndEdges * (1 + (len(p.Components)+len(p.Variables))/slotsPerUnit)
}

// Requirements returns those of the network. Survey gives a survey of a region for all products, which others may
// advance too. Steps with faults are left out, so no verdict is certain until the ranges have been checked.
func (a *Analysis) Requirements(survey func(Region) *Survey) *Requirements {
	r := &Requirements{space: a.Space, alphabet: a.Alphabet, analysis: a, survey: survey}
	r.start(a.Behaviour.Requirements, a.Network.Requirements)
	return r
}

// FlatRequirements returns those of a system that has a table, given its graph and who reaches each node of that.
func FlatRequirements(sys *system.System, g *graph.Graph, reached []bdd.Set) *Requirements {
	if len(sys.Model.Requirements) == 0 {
		return &Requirements{}
	}
	finished := &Search{Graph: g, Reached: reached, nodes: make([]nodeStatus, len(reached))}
	for n := InitialNode; int(n) < len(reached); n++ {
		finished.nodes[n].isExpanded = true
		finished.Expanded = append(finished.Expanded, n)
	}
	var guards []*network.Expression
	for _, required := range sys.Model.Requirements {
		guards = append(guards, ofFeatures(required.Guard))
	}
	r := &Requirements{space: sys.Space, alphabet: sys.Alphabet, flat: sys, finished: finished}
	r.start(sys.Model.Requirements, guards)
	return r
}

func ofFeatures(f *models.Formula) *network.Expression {
	return &network.Expression{Op: network.OpFeatures, Kind: network.Bool, Features: f}
}

func (r *Requirements) start(written []models.Requirement, guards []*network.Expression) {
	r.Patience = defaultPatience
	r.MaxCases = defaultMaxCases
	r.Verdicts = make([]Verdict, len(written))
	for i := range written {
		r.Verdicts[i].Possible = bdd.All
		r.open = append(r.open, &openRequirement{Requirement: written[i], guard: guards[i], verdict: &r.Verdicts[i]})
	}
}

// An openRequirement is being worked on. It is one of the model's, or one that stands for a [Vacuity].
type openRequirement struct {
	models.Requirement
	// guard is exact, where that of the Requirement is only a bound.
	guard   *network.Expression
	verdict *Verdict
	// vacuities has those that are yet to be ruled out, if this is about the first. Any violation rules it out.
	vacuities []vacuityTest

	isBegun  bool
	searches []*caseSearch
	// mayFault says that the guard may have a fault, which is an error. So the searches must not stop early.
	mayFault bool
}

// isAboutVacuity reports whether the requirement is known to hold, and this only asks whether it comes into play.
func (q *openRequirement) isAboutVacuity() bool { return len(q.vacuities) > 0 }

// Finish works until every verdict is final.
func (r *Requirements) Finish() { r.Advance(math.MaxInt) }

// Advance does all that takes no survey much beyond the given work. See [work] for its unit.
func (r *Requirements) Advance(most int) {
	for turn := firstTurn; len(r.open) > 0 && turn <= most; turn *= 2 {
		var open []*openRequirement
		for _, q := range r.open {
			for q != nil && r.advance(q, turn) {
				q = r.conclude(q)
			}
			if q != nil {
				open = append(open, q)
			}
		}
		r.open = open
	}
}

// advance gives each case search of a requirement a turn, and reports whether they are all settled.
func (r *Requirements) advance(q *openRequirement, turn int) bool {
	if !q.isBegun {
		q.searches = r.searches(q)
		q.isBegun = true
	}
	isSettled := true
	for _, p := range q.searches {
		isSettled = r.advanceCase(q, p, turn) && isSettled
	}
	if !q.isAboutVacuity() && !isSettled {
		bounds := []bdd.Set{q.verdict.Certain}
		for _, p := range q.searches {
			bounds = append(bounds, p.bound)
		}
		q.verdict.Possible = r.space.Union(bounds...)
	}
	return isSettled
}

// conclude deals with a requirement that is settled. It returns the one that follows from it, or nil.
func (r *Requirements) conclude(q *openRequirement) *openRequirement {
	v := q.verdict
	switch {
	case !q.isAboutVacuity():
		v.Possible = v.Certain
		v.IsFinished = true
		if v.Witness != nil {
			r.shorten(q)
			return nil
		}
		return q.about(vacuityTests(q))
	case r.isRuledOut(q):
		return q.about(q.vacuities[1:])
	}
	v.Vacuity = q.vacuities[0].vacuity
	return nil
}

// isRuledOut reports whether a requirement is about a vacuity, and has found that the requirement does not have it.
func (r *Requirements) isRuledOut(q *openRequirement) bool {
	return q.isAboutVacuity() && q.vacuities[0].isRuledOut
}

// take is like [Analysis.Take]. A flat model is explored already, so it has no use for shortcuts.
func (r *Requirements) take(shortcut Shortcuts) bool {
	return r.analysis != nil && r.analysis.Take(shortcut)
}

// shorten replaces the witness of a finished requirement by one that no product has a shorter one than.
func (r *Requirements) shorten(q *openRequirement) {
	v := q.verdict
	patience := r.Patience
	for _, p := range q.searches {
		products := r.space.And(p.bound, v.Certain)
		if v.Witness.depth == 0 || !r.space.Possible(products) {
			continue
		}
		if len(p.regions) > 1 {
			p.widen(len(p.regions) - 1)
		}
		r.begin(p)
		w := &walk{caseSearch: p, patience: &patience}
		if shorter := w.witness(products, v.Witness.depth); shorter != nil {
			v.Witness = shorter
		}
	}
	v.Witness.IsShortest = patience >= 0 || v.Witness.depth == 0
}
