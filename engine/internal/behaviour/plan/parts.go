package plan

import (
	"fmt"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// sampleStates is how many states of a part are searched for what a plan can do without: new silence,
// withdrawn outputs, the ends of rows that wait, and where a rule changes something.
const sampleStates = 2048

// parts is a network in one product.
type parts struct {
	*layout
	product      sets.Valuation
	boundsSearch bool

	reached      []bool // nil until it is needed: see shown
	size         size
	explorations map[*group]*exploredPart
	lifters      *lifters // nil until it is needed
}

func newParts(l *layout, product sets.Valuation, boundsSearch bool) *parts {
	return &parts{layout: l, product: product, boundsSearch: boundsSearch, explorations: map[*group]*exploredPart{}}
}

func (p *parts) has(guard bdd.Set) bool { return p.Space.Has(guard, p.product) }

// shown says, by rule, whether the product reaches a step that uses it and is no tau.
func (p *parts) shown() []bool {
	if p.reached != nil {
		return p.reached
	}
	for _, products := range p.takers(append(sets.Valuation{}, p.product...), p.boundsSearch).shown {
		p.reached = append(p.reached, products == bdd.All)
	}
	return p.reached
}

func (p *parts) lifterOf(x *exploredPart) *lifter {
	if p.lifters == nil {
		p.lifters = newLifters(p.layout, p.has)
	}
	if x.lifter == nil {
		x.lifter = p.lifters.of(x.part)
	}
	return x.lifter
}

// A networkWriter writes the tests of one product of a network.
type networkWriter struct {
	*Projection
	earlier []*Projection
	tests   *trie
	// observed has the withdrawals that have a test.
	observed map[withdrawalKey]bool
}

func newNetworkWriter(s *Projection, earlier []*Projection) *networkWriter {
	return &networkWriter{Projection: s, earlier: earlier, tests: newTrie(), observed: map[withdrawalKey]bool{}}
}

// networkTests returns the tests of a network. They check their targets unless the effort is nil.
func (s *Projection) networkTests(earlier []*Projection, e *effort) [][]system.Action {
	p := s.parts
	w := newNetworkWriter(s, earlier)
	for _, g := range p.groupsBeside(nil) {
		w.cover(p.explored(g), w.added(g), e)
	}
	for _, g := range p.groupsBeside(earlier) {
		x := p.explored(g)
		x.exploreUpTo(g.sample())
		w.observeSilence(x)
		w.observeWithdrawals(x)
	}
	return w.tests.tests()
}

// groupsBeside returns the groups in which the product can be compared with some others: the flat form if they are
// all small, and otherwise the parts.
func (p *parts) groupsBeside(others []*Projection) []*group {
	isLarge := func(other *Projection) bool { return !other.parts.isSmall() }
	if p.isSmall() && !slices.ContainsFunc(others, isLarge) {
		return []*group{p.flatForm()}
	}
	return p.ownParts()
}

// groupOf returns the group in which the product's tests of a component are written.
func (p *parts) groupOf(c network.ComponentID) *group {
	if p.isSmall() {
		return p.flatForm()
	}
	return p.ownerOf(c)
}

// cover adds tests for some rules of a part. They check their targets unless the effort is nil.
func (w *networkWriter) cover(x *exploredPart, rules []network.RuleID, e *effort) {
	for _, rule := range rules {
		x.exploreWhile(func() bool { return !x.shown[rule] })
	}
	x.exploreUpTo(x.sample())
	for _, rule := range rules {
		furthest := x.furthest[rule].step
		w.add(x, x.wayTo(furthest.from), x.settled(furthest))
	}
	if e != nil {
		w.checkArrivals(x, rules, e)
	}
}

// added returns the rules of the owners that the product is the first to reach.
func (w *networkWriter) added(g *group) []network.RuleID {
	var rules []network.RuleID
	for _, c := range g.owners {
		for _, rule := range w.parts.Components[c].Rules {
			if w.Reaches(int32(rule)) && !AnyReaches(w.earlier, int32(rule)) {
				rules = append(rules, rule)
			}
		}
	}
	return rules
}

// add adds the test that takes some paths of a part, one after another.
func (w *networkWriter) add(x *exploredPart, paths ...[]step) {
	w.tests.add(emptyPrefix, w.lifted(x, paths...)...)
}

// lifted returns the test that takes some paths of a part, one after another.
func (s *Projection) lifted(x *exploredPart, paths ...[]step) []system.Action {
	s.Space.Poll()
	return s.answered(s.parts.lifterOf(x).lift(x.part, slices.Concat(paths...)))
}

// answered returns a trace of the whole, with an observation added if it ends in an input.
func (s *Projection) answered(trace []system.Action) []system.Action {
	if len(trace) > 0 && s.IsInput(trace[len(trace)-1]) {
		return append(trace, s.observationAfter(trace)...)
	}
	return trace
}

// observationAfter returns an observation that can follow a trace of the whole, if there is one.
func (s *Projection) observationAfter(trace []system.Action) []system.Action {
	observations := s.Observations(s.Follow(trace, system.Everyone))
	return observations[:min(len(observations), 1)]
}

// observeSilence observes at each site where the part is silent, and is not in an earlier product.
func (w *networkWriter) observeSilence(x *exploredPart) {
	sites, states := x.quietSites()
	for _, other := range w.earlier {
		y := other.parts.explored(x.group)
		y.exploreUpTo(y.sample())
		_, old := y.quietSites()
		sites = slices.DeleteFunc(sites, func(at site) bool {
			_, isOld := old[at]
			return isOld
		})
	}
	for _, at := range sites {
		w.add(x, x.wayTo(states[at]), []step{{action: system.Delta}})
	}
}

// A withdrawalKey is the same for withdrawals that one test speaks for: those of one observation, with its
// senders at the same places, and the same observations allowed in its place.
type withdrawalKey struct {
	observation      system.Action
	senders, allowed string
}

// observeWithdrawals observes where the part lacks an observation that it has in an earlier product. An input
// races an output only for a withdrawal that has no test yet, whatever else is allowed.
func (w *networkWriter) observeWithdrawals(x *exploredPart) {
	var earlier []*Projection
	for _, other := range w.earlier {
		earlier = append(earlier, other.parts.explored(x.group).traces)
	}
	pairs := sampleStates
	if x.isFlatForm {
		pairs = pairsFor(len(x.order))
	}
	for _, skipsRaces := range []bool{true, false} {
		h := horizon{pairs: pairs, skipsRaces: skipsRaces}
		for _, found := range x.traces.withdrawals(earlier, h) {
			allowed := x.traces.Observations(found.x)
			if len(allowed) == 0 {
				continue
			}
			path := x.run(explore.Initial, append(found.trace, allowed[0]))
			senders := x.senders(found.observation, path[len(path)-1].from)
			rough := withdrawalKey{observation: found.observation, senders: fmt.Sprint(senders)}
			exact := rough
			exact.allowed = fmt.Sprint(allowed)
			if w.observed[exact] || !skipsRaces && w.observed[rough] {
				continue
			}
			w.observed[exact] = true
			w.observed[rough] = true
			w.add(x, path)
		}
	}
}

// senders returns the sites of the part's components that have an observation as an output.
func (x *exploredPart) senders(observation system.Action, state models.StateID) []site {
	var sites []site
	for _, c := range x.part.Senders[network.Stem(x.part.Alphabet.Actions[observation].Name)] {
		if slices.Contains(x.part.Components, c) {
			sites = append(sites, site{c, x.part.Place(state, c)})
		}
	}
	return sites
}
