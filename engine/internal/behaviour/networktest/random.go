package networktest

import (
	"math/rand/v2"
	"slices"
)

// A Generator draws networks.
type Generator struct {
	*rand.Rand
	// onlyBits says that every variable runs from 0 to 1.
	onlyBits bool
}

// NewGenerator returns a generator that draws the same for the same seed.
func NewGenerator(seed uint64) Generator { return Generator{Rand: rand.New(rand.NewPCG(seed, 1))} }

func pick[T any](g Generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g Generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func shuffled[T any](g Generator, items []T) []T {
	items = slices.Clone(items)
	g.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// Specification returns a network of two to four components, whose variables and parameters run from 0 to 1.
// No value leaves its range. [Generator.Pair] draws from many more networks.
func (g Generator) Specification() *Network {
	g.onlyBits = true
	n := g.empty()
	g.addMachines(n, 2+g.IntN(3))
	g.finish(n)
	return n
}

// A Pair is a specification and an implementation, with their flat forms. Those leave out the steps that no
// product has.
type Pair struct {
	Spec, Impl         *Network
	FlatSpec, FlatImpl *Flat
}

// Pair returns two networks that differ little. The flat form of the specification has from least to most
// states, and that of the implementation at most twice as many. No step of either is faulty.
func (g Generator) Pair(least, most int) Pair {
	for {
		spec := g.network()
		if flat := spec.pruned(most); flat == nil || len(flat.States) < least || len(flat.faults) > 0 {
			continue
		}
		impl := g.Implementation(spec)
		if g.oneIn(6) {
			spec, impl = impl, spec // so that a specification too can have a memory, or a component more
		}
		if p, ok := flatPair(spec, impl, most); ok && len(p.FlatSpec.faults)+len(p.FlatImpl.faults) == 0 {
			return p
		}
	}
}

// RiskyPair is like Pair, but one or both networks have assignments that can leave a range, or remainders
// that can be by zero. [Flat.Faulty] says for which products they do, which may be none.
func (g Generator) RiskyPair(most int) Pair {
	for {
		spec := g.network()
		inSpec := pick(g, 0, 1, 1, 2, 3)
		for range inSpec {
			g.addRisk(spec)
		}
		impl := g.Implementation(spec)
		if inSpec == 0 || g.oneIn(4) {
			g.addRisk(impl)
		}
		if p, ok := flatPair(spec, impl, most); ok {
			return p
		}
	}
}

func flatPair(spec, impl *Network, most int) (p Pair, isSmall bool) {
	p = Pair{spec, impl, spec.pruned(most), impl.pruned(2 * most)}
	return p, p.FlatSpec != nil && p.FlatImpl != nil
}

func (g Generator) empty() *Network {
	return &Network{
		Constraint: pick(g, "true", "true", "f => g", "f | h", "!(g & h)"),
		declared:   map[string]variable{},
		renamed:    map[string]string{},
	}
}

// patterns are drawn the more often, the more ways they have to differ.
var patterns = []change{
	Generator.addChoice, Generator.addChoice, Generator.addChoice,
	Generator.addListeners, Generator.addListeners, Generator.addListeners,
	Generator.addRelay, Generator.addCounter,
}

// network returns machines, or one of the patterns, or both.
func (g Generator) network() *Network {
	n := g.empty()
	if g.oneIn(3) {
		g.addMachines(n, 2+g.IntN(3))
		n.weakPoints = []change{latentFault, latentFault, addContraryRule}
	} else {
		pick(g, patterns...)(g, n)
		g.addMachines(n, pick(g, 0, 0, 1, 2))
	}
	for range pick(g, 0, 0, 0, 1, 2) {
		g.addLamp(n)
	}
	g.finish(n)
	n.Components = shuffled(g, n.Components)
	return n
}

// finish hides some signals, and may add a variable that nothing reads. That still decides which traces
// are cycle-free.
func (g Generator) finish(n *Network) {
	if g.oneIn(4) {
		unread := n.declare(g.variable("unread"))
		g.assignSomewhere(n, unread.set(g.otherThan(unread.initial, unread.domain)))
	}
	for _, name := range n.outputs() {
		if n.IsSignal(name) && !slices.Contains(n.Hidden, name) && g.oneIn(2) {
			n.Hidden = append(n.Hidden, name)
		}
	}
}

// outputs returns their names, without the "!".
func (n *Network) outputs() []string {
	var names []string
	for _, rule := range n.rules() {
		for _, a := range rule.Actions {
			if a.Name[0] == '!' && !slices.Contains(names, a.Name[1:]) {
				names = append(names, a.Name[1:])
			}
		}
	}
	return names
}

func (g Generator) anyVariable(n *Network) variable { return n.declared[pick(g, n.Variables...)] }

func (g Generator) anyComponent(n *Network) *Component {
	return &n.Components[g.IntN(len(n.Components))]
}

func (g Generator) anyRule(n *Network) *Rule { return pick(g, n.rules()...) }

// ruleWith returns any of the rules that are wanted, or nil if there is none.
func (g Generator) ruleWith(n *Network, wanted func(*Rule) bool) *Rule {
	for _, rule := range shuffled(g, n.rules()) {
		if wanted(rule) {
			return rule
		}
	}
	return nil
}

func (g Generator) assignSomewhere(n *Network, a Assignment) {
	rule := g.anyRule(n)
	rule.Assignments = append(slices.Clip(rule.Assignments), a)
}
