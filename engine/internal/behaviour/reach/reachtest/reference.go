// Package reachtest has the definitions by brute force, product by product, on the flat form that package
// networktest makes, and families of networks that are too large for that.
package reachtest

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
	"spinal/models/format"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the random cases")
	caseCount = flag.Uint64("cases", 300, "how many random networks each property is tried on")
)

// largestFlat is how many states brute force is given.
const largestFlat = 150

// Settings has no shortcut, all of them, each alone, and all but each.
func Settings() []reach.Shortcuts {
	all := []reach.Shortcuts{0, reach.AllShortcuts}
	for one := reach.Cones; one < reach.AllShortcuts; one <<= 1 {
		all = append(all, one, reach.AllShortcuts&^one)
	}
	return all
}

// A Product has bit i for networktest.Features[i].
type Product uint8

// A ProductSet has bit p for the product p.
type ProductSet uint8

const productCount Product = 8

// Has reports whether a product is in the set.
func (s ProductSet) Has(p Product) bool { return s>>p&1 == 1 }

// List returns the products in order.
func (s ProductSet) List() (products []Product) {
	for p := range productCount {
		if s.Has(p) {
			products = append(products, p)
		}
	}
	return products
}

func (p Product) selects(name models.FeatureName) bool {
	return p>>slices.Index(networktest.Features, string(name))&1 == 1
}

// Satisfying returns the products for which a formula holds.
func Satisfying(text string) (set ProductSet) {
	c, err := format.ParseFormula(text, "test")
	if err != nil {
		panic(err)
	}
	for p := range productCount {
		if c.Formula.Holds(p.selects) {
			set |= 1 << p
		}
	}
	return set
}

// A Step is one of the flat form, with the products that have it.
type Step struct {
	networktest.Step
	Products ProductSet
}

// A Reference is a random network, with its flat form.
type Reference struct {
	*networktest.Network
	Flat    *networktest.Flat
	Leaving [][]Step // by state
	Reached []ProductSet
	scope   string
	InScope ProductSet
	// Tested is the one of AllTested that is being looked at.
	Tested    Product
	AllTested []Product
	Rules     []networktest.Use // by RuleID
}

// roughen adds what the generator seldom draws: loops, shared actions and twins that differ only outside a cone.
func roughen(g networktest.Generator, n *networktest.Network) {
	oneOf := func(choices ...string) string { return choices[g.IntN(len(choices))] }
	for range g.IntN(4) {
		c := &n.Components[g.IntN(len(n.Components))]
		rule := c.Rules[g.IntN(len(c.Rules))]
		rule.Features = oneOf("true", "f", "!f", "g", "!g", "h")
		switch g.IntN(5) {
		case 0:
			rule.Assignments = nil
		case 1:
			rule.To = rule.From
			rule.Actions = []networktest.Action{{Name: oneOf("tau", "?all", "!any")}}
			rule.Assignments = nil
		case 2:
			rule.Actions = append(slices.Clip(rule.Actions), networktest.Action{Name: oneOf("?sig0", "?sig", "?all")})
		default:
			rule.Actions = []networktest.Action{{Name: oneOf("?all", "!any")}}
		}
		c.Rules = append(c.Rules, rule)
	}
	if g.IntN(3) == 0 {
		addObservers(n, oneOf("!any", "!seen", "tau"), oneOf("?all", "?look", "!look"))
	}
}

// addObservers adds a component with one state for each action. They all test the same variable.
func addObservers(n *networktest.Network, actions ...string) {
	name := n.Variables[0]
	isSet := &networktest.Expression{Text: name + " == 1", Value: func(v networktest.Values) int { return v[name] }}
	for i, action := range actions {
		rule := networktest.Rule{From: "s0", To: "s0", Features: networktest.Features[i], Test: isSet}
		rule.Actions = []networktest.Action{{Name: action}}
		observer := networktest.Component{Name: fmt.Sprint("c", len(n.Components)), Guard: "true"}
		observer.Rules = []networktest.Rule{rule}
		n.Components = append(n.Components, observer)
	}
}

func newReference(seed uint64) *Reference {
	g := networktest.NewGenerator(seed)
	r := &Reference{Network: g.Specification(), scope: []string{"true", "true", "!h", "f"}[g.IntN(4)]}
	roughen(g, r.Network)
	r.Flat = r.Flatten(largestFlat)
	if r.Flat == nil {
		return nil
	}
	valid := Satisfying(r.Constraint)
	r.InScope = valid & Satisfying(r.scope)
	r.Tested = valid.List()[g.IntN(len(valid.List()))]
	r.AllTested = []Product{r.Tested}
	if seed%2 == 1 {
		r.AllTested = append(r.AllTested, valid.List()[g.IntN(len(valid.List()))])
	}
	r.Leaving = make([][]Step, len(r.Flat.States))
	for _, s := range r.Flat.Steps {
		r.Leaving[s.From] = append(r.Leaving[s.From], Step{s, Satisfying(s.Guard)})
	}
	r.Reached = make([]ProductSet, len(r.Leaving))
	for _, p := range r.InScope.List() {
		for _, state := range r.Closure(p, []int{0}, func(Step) bool { return true }) {
			r.Reached[state] |= 1 << p
		}
	}
	for c, component := range r.Components {
		for i, rule := range component.Rules {
			r.Rules = append(r.Rules, networktest.Use{Component: c, Rule: i})
			if rule.Each {
				r.Rules = append(r.Rules, networktest.Use{Component: c, Rule: i, Parameter: 1})
			}
		}
	}
	return r
}

// RuleID returns the engine's number of a written transition.
func (r *Reference) RuleID(use networktest.Use) network.RuleID {
	use.Position = 0
	return network.RuleID(slices.Index(r.Rules, use))
}

// Rule is the inverse of RuleID.
func (r *Reference) Rule(id network.RuleID) networktest.Rule {
	return r.Components[r.Rules[id].Component].Rules[r.Rules[id].Rule]
}

// Closure returns, in order, the states that a product reaches from some by the wanted steps.
func (r *Reference) Closure(p Product, from []int, wanted func(Step) bool) []int {
	found := slices.Clone(from)
	for i := 0; i < len(found); i++ {
		for _, s := range r.Leaving[found[i]] {
			if s.Products.Has(p) && wanted(s) && !slices.Contains(found, s.To) {
				found = append(found, s.To)
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// IsTau reports whether a step is silent.
func IsTau(s Step) bool { return s.Action == "tau" }

// Next returns the states that an action and any taus lead a product to.
func (r *Reference) Next(p Product, from []int, action string) []int {
	var targets []int
	for _, state := range from {
		for _, s := range r.Leaving[state] {
			if s.Products.Has(p) && s.Action == action {
				targets = append(targets, s.To)
			}
		}
	}
	return r.Closure(p, targets, IsTau)
}

// After is like Next for a trace from the start.
func (r *Reference) After(p Product, trace models.Trace) []int {
	states := r.Closure(p, []int{0}, IsTau)
	for _, action := range trace {
		states = r.Next(p, states, action.String())
	}
	return states
}

// Guard returns the products that have a written transition in a state, given those for which its features hold.
func (r *Reference) Guard(id network.RuleID, state int, features ProductSet) ProductSet {
	use, rule := r.Rules[id], r.Rule(id)
	if place := r.Flat.States[state].Places[use.Component]; place.State != rule.From {
		return 0
	}
	passes := rule.Test == nil || rule.Test.Value(r.Flat.States[state].Values) != 0
	switch {
	case rule.Either && passes:
		features = ^ProductSet(0)
	case !rule.Either && !passes:
		return 0
	}
	for above := id - 1; rule.Else && above >= 0 && r.Rules[above].Component == use.Component; above-- {
		if r.Rules[above].Rule < use.Rule && r.action(above, state) == r.action(id, state) {
			features &^= r.Having(above, state)
		}
	}
	return features & Satisfying(r.Components[use.Component].Guard)
}

// Having returns the products that have a written transition in a state.
func (r *Reference) Having(id network.RuleID, state int) ProductSet {
	return r.Guard(id, state, Satisfying(r.Rule(id).Features))
}

// action returns the first action of a rule as it is written, with the value of its argument.
func (r *Reference) action(id network.RuleID, state int) string {
	first := r.Rule(id).Actions[0]
	if first.Argument == nil {
		return first.Name
	}
	values := maps.Clone(r.Flat.States[state].Values)
	values["v"] = r.Rules[id].Parameter
	return fmt.Sprintf("%s(%d)", first.Name, first.Argument.Value(values))
}

// A Model is a network as the engine has it.
type Model struct{ *reduce.Model }

// Read returns the network of a text, for the products that satisfy the constraints.
func Read(t testing.TB, text string, where ...models.Constraint) Model {
	t.Helper()
	_, b, err := new(format.Reader).ModelFrom("network.iofts", strings.NewReader(text))
	require.NoError(t, err)
	l := load.New(t.Context(), b)
	return Model{l.Network(l.Space(l.Model.With(where...)), b)}
}

// Read returns the network as the engine has it, for the products in scope.
func (r *Reference) Read(t *testing.T) Model {
	t.Helper()
	return Read(t, r.Text(), r.Where(t))
}

// Where returns the constraint that leaves the products in scope.
func (r *Reference) Where(t *testing.T) models.Constraint {
	t.Helper()
	where, err := format.ParseFormula(r.scope, "test")
	require.NoError(t, err)
	return where
}

// Valuation returns a product as the engine has it.
func (s Model) Valuation(p Product) sets.Valuation {
	valuation := make(sets.Valuation, len(s.Space.Pick(bdd.All).Valuation))
	for v := range valuation {
		valuation[v] = p.selects(s.Space.Feature(bdd.Var(v)))
	}
	return valuation
}

// Products returns those among some products that a set of the engine holds.
func (s Model) Products(set bdd.Set, among ProductSet) (products ProductSet) {
	for _, p := range among.List() {
		if s.Space.Has(set, s.Valuation(p)) {
			products |= 1 << p
		}
	}
	return products
}

// Trace spells out some actions.
func (s Model) Trace(actions []system.Action) models.Trace { return s.Alphabet.Trace(actions) }

// ForRandomNetworks tries a property, which returns the shortcuts that it took. Each of the expected ones must be
// taken in some cases.
func ForRandomNetworks(
	t *testing.T, expected reach.Shortcuts, property func(*testing.T, *Reference) reach.Shortcuts,
) {
	t.Helper()
	t.Parallel()
	var taken reach.Shortcuts
	skipped := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		r := newReference(seed)
		if r == nil {
			skipped++
			continue
		}
		func() {
			defer func() {
				if t.Failed() {
					t.Logf("-seed %d: where %s, tested %03b (hgf)\n%s", seed, r.scope, r.Tested, r.Text())
				}
			}()
			taken |= property(t, r)
		}()
	}
	require.LessOrEqual(t, skipped, 1+*caseCount/5)
	require.Equal(t, expected, taken)
}
