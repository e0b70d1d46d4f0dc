package reach

import (
	"math"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
)

// A caseSearch looks for one case of the violations of a requirement.
type caseSearch struct {
	monitor *monitor
	// guard is the share of the requirement's guard that the case is about.
	guard *network.Expression
	// bound holds at least the products that have such a violation.
	bound bdd.Set
	// regions has the present one and then wider ones, or none for a flat model. A violation in the last is one of the
	// whole. The others have all those and perhaps more, so they can only lower the bound.
	regions []func() Region
	// isArmedFromOutside says that those others lack components which can arm the monitor.
	isArmedFromOutside bool

	reading
}

// A reading is what a caseSearch has made of the graph of its present region. Its zero value has not begun.
type reading struct {
	search *Search
	// One of these is nil.
	part *explore.Part
	flat *system.System
	// guardAt returns the products for which the guard is true at a node, and those for which it has a fault.
	guardAt func(graph.Node) (holds, faulty bdd.Set)
	// read counts the expanded nodes that have been looked at. Those with a violation or a fault, for products that
	// get there with the monitor armed, are listed.
	read               int
	violations, faults []markedNode
	armed              []bdd.Set // by node
	// isOver says that the search is complete, and has been read.
	isOver bool
}

// A markedNode is a node with some products.
type markedNode struct {
	node     graph.Node
	products bdd.Set
}

// widen moves on by some regions.
func (p *caseSearch) widen(regions int) {
	p.regions = p.regions[regions:]
	p.reading = reading{}
}

// begin finds the graph to read, unless that has been done.
func (r *Requirements) begin(p *caseSearch) {
	switch {
	case p.search != nil:
	case r.flat != nil:
		holds := r.space.Of(p.guard.Features)
		p.search, p.flat = r.finished, r.flat
		p.guardAt = func(graph.Node) (_, _ bdd.Set) { return holds, bdd.Empty }
	default:
		v := r.survey(p.regions[0]())
		predicate := v.Part.Predicate(p.guard)
		p.search, p.part = v.Search, v.Part
		p.guardAt = func(n graph.Node) (_, _ bdd.Set) { return predicate.At(system.State(n)) }
	}
}

// advanceCase goes on until the survey has done the given work, and reports whether the case is settled.
func (r *Requirements) advanceCase(q *openRequirement, p *caseSearch, turn int) bool {
	for !p.isOver && !r.isNeedless(q, p) {
		r.begin(p)
		switch x := p.search; {
		case p.read < len(x.Expanded):
			r.judge(q, p)
		case work(p.part, p.read+x.Edges) >= turn:
			return false
		default:
			x.Round()
		}
	}
	return true
}

// isNeedless reports whether a case search can find nothing that is not known.
func (r *Requirements) isNeedless(q *openRequirement, p *caseSearch) bool {
	s := r.space
	switch {
	case q.mayFault:
		return false
	case !s.Possible(p.bound):
		return true
	}
	return (r.isRuledOut(q) || !s.Possible(s.Without(p.bound, q.verdict.Certain))) && r.take(EarlyStop)
}

// judge reads a search that has grown, and brings the verdict up to date.
func (r *Requirements) judge(q *openRequirement, p *caseSearch) {
	s := r.space
	p.readOn(q)
	found, faulty := p.reaching(p.violations), p.reaching(p.faults)
	isComplete := p.search.IsComplete()
	if len(p.regions) > 1 {
		if isComplete {
			p.bound = s.And(p.bound, found)
		}
		if isComplete || !s.Possible(s.Without(p.bound, found)) {
			p.widen(1)
		}
		return
	}
	if s.Possible(faulty) {
		halt.Check(r.faultError(q, p, faulty))
	}
	if s.Possible(found) {
		r.note(q, p, found)
	}
	if isComplete {
		p.bound = found
		p.isOver = true
	}
}

// readOn marks the nodes that have been expanded since it was last called, and works out who is armed where.
func (p *caseSearch) readOn(q *openRequirement) {
	x, s := p.search, p.monitor.space
	for _, n := range x.Expanded[p.read:] {
		s.Poll()
		violating, faulty := p.offendersAt(n, x.Graph.Edges[n])
		if violating != bdd.Empty {
			p.violations = append(p.violations, markedNode{n, violating})
		}
		if faulty != bdd.Empty && q.mayFault {
			p.faults = append(p.faults, markedNode{n, faulty})
		}
	}
	p.read = len(x.Expanded)
	if len(p.violations)+len(p.faults) == 0 {
		return
	}
	p.armed = append(p.armed, make([]bdd.Set, len(x.Reached)-len(p.armed))...)
	if p.isArmedFromOutside && len(p.regions) > 1 {
		for _, n := range x.Expanded {
			p.armed[n] = s.Or(p.armed[n], s.And(x.Reached[n], p.monitor.armedUnseen(x.Graph.Edges[n])))
		}
	}
	p.monitor.spread(x, p.armed)
}

// offendersAt returns the products that violate the requirement if they come to a node armed, and those that then
// meet a fault in its guard. The guard of "never" is read only where a forbidden action is possible.
func (p *caseSearch) offendersAt(n graph.Node, edges []graph.Edge) (violating, faulty bdd.Set) {
	holds, faulty := p.guardAt(n)
	if holds == bdd.Empty && faulty == bdd.Empty {
		return bdd.Empty, bdd.Empty
	}
	s, offending := p.monitor.space, p.monitor.offending(edges)
	return s.And(offending, holds), s.And(offending, faulty)
}

// reaching returns the products of the marks that get there armed.
func (p *caseSearch) reaching(marks []markedNode) bdd.Set {
	s := p.monitor.space
	var reaching []bdd.Set
	isListed := map[bdd.Set]bool{bdd.Empty: true}
	for _, m := range marks {
		if products := s.And(p.armed[m.node], m.products); !isListed[products] {
			isListed[products] = true
			reaching = append(reaching, products)
		}
	}
	return s.Union(reaching...)
}

// note adds products to those that violate a requirement. The first come with a witness, since a limit may leave no
// time to find one later.
func (r *Requirements) note(q *openRequirement, p *caseSearch, violating bdd.Set) {
	if q.isAboutVacuity() {
		q.vacuities[0].isRuledOut = true
		return
	}
	if q.verdict.Witness == nil {
		q.verdict.Witness = (&walk{caseSearch: p}).witness(violating, math.MaxInt)
	}
	q.verdict.Certain = r.space.Or(q.verdict.Certain, violating)
}

// faultError says how one of the products comes to a fault in the guard of a requirement.
func (r *Requirements) faultError(q *openRequirement, p *caseSearch, faulty bdd.Set) error {
	w := (&walk{caseSearch: p, seeksFault: true}).witness(faulty, math.MaxInt)
	var trace []system.Action
	for _, t := range w.Run {
		if t.Action != system.Tau {
			trace = append(trace, t.Action)
		}
	}
	fault := p.part.Predicate(p.guard).Explain(w.End, w.Product.Valuation)
	return q.Position.Errorf("%s, %s", fault, r.analysis.Whereabouts(w.Product.Valuation, trace))
}
