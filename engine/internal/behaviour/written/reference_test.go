package written_test

// The definitions by brute force, product by product, on the flat form that package networktest makes.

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
	"spinal/engine/internal/behaviour/reduce"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/behaviour/written"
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

// settings has no shortcut, all of them, each alone, and all but each.
func settings() []written.Shortcuts {
	all := []written.Shortcuts{0, written.AllShortcuts}
	for one := written.Cones; one < written.AllShortcuts; one <<= 1 {
		all = append(all, one, written.AllShortcuts&^one)
	}
	return all
}

// A product has bit i for networktest.Features[i], and a productSet has bit p for the product p.
type (
	product    uint8
	productSet uint8
)

const productCount product = 8

func (s productSet) has(p product) bool { return s>>p&1 == 1 }

func (s productSet) list() (products []product) {
	for p := range productCount {
		if s.has(p) {
			products = append(products, p)
		}
	}
	return products
}

func (p product) selects(name models.FeatureName) bool {
	return p>>slices.Index(networktest.Features, string(name))&1 == 1
}

func satisfying(text string) (set productSet) {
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

type step struct {
	networktest.Step
	products productSet
}

// A reference is a random network, with its flat form.
type reference struct {
	*networktest.Network
	flat    *networktest.Flat
	leaving [][]step // by state
	reached []productSet
	scope   string
	inScope productSet
	// tested is the one of allTested that is being looked at.
	tested    product
	allTested []product
	rules     []networktest.Use // by RuleID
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

func newReference(seed uint64) *reference {
	g := networktest.NewGenerator(seed)
	r := &reference{Network: g.Specification(), scope: []string{"true", "true", "!h", "f"}[g.IntN(4)]}
	roughen(g, r.Network)
	r.flat = r.Flatten(largestFlat)
	if r.flat == nil {
		return nil
	}
	valid := satisfying(r.Constraint)
	r.inScope = valid & satisfying(r.scope)
	r.tested = valid.list()[g.IntN(len(valid.list()))]
	r.allTested = []product{r.tested}
	if seed%2 == 1 {
		r.allTested = append(r.allTested, valid.list()[g.IntN(len(valid.list()))])
	}
	r.leaving = make([][]step, len(r.flat.States))
	for _, s := range r.flat.Steps {
		r.leaving[s.From] = append(r.leaving[s.From], step{s, satisfying(s.Guard)})
	}
	r.reached = make([]productSet, len(r.leaving))
	for _, p := range r.inScope.list() {
		for _, state := range r.closure(p, []int{0}, func(step) bool { return true }) {
			r.reached[state] |= 1 << p
		}
	}
	for c, component := range r.Components {
		for i, rule := range component.Rules {
			r.rules = append(r.rules, networktest.Use{Component: c, Rule: i})
			if rule.Each {
				r.rules = append(r.rules, networktest.Use{Component: c, Rule: i, Parameter: 1})
			}
		}
	}
	return r
}

func (r *reference) ruleID(use networktest.Use) network.RuleID {
	use.Position = 0
	return network.RuleID(slices.Index(r.rules, use))
}

func (r *reference) rule(id network.RuleID) networktest.Rule {
	return r.Components[r.rules[id].Component].Rules[r.rules[id].Rule]
}

// closure returns, in order, the states that a product reaches from some by the wanted steps.
func (r *reference) closure(p product, from []int, wanted func(step) bool) []int {
	found := slices.Clone(from)
	for i := 0; i < len(found); i++ {
		for _, s := range r.leaving[found[i]] {
			if s.products.has(p) && wanted(s) && !slices.Contains(found, s.To) {
				found = append(found, s.To)
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func isTau(s step) bool { return s.Action == "tau" }

func (r *reference) next(p product, from []int, action string) []int {
	var targets []int
	for _, state := range from {
		for _, s := range r.leaving[state] {
			if s.products.has(p) && s.Action == action {
				targets = append(targets, s.To)
			}
		}
	}
	return r.closure(p, targets, isTau)
}

func (r *reference) after(p product, trace models.Trace) []int {
	states := r.closure(p, []int{0}, isTau)
	for _, action := range trace {
		states = r.next(p, states, action.String())
	}
	return states
}

// guard returns the products that have a written transition in a state, given those for which its features hold.
func (r *reference) guard(id network.RuleID, state int, features productSet) productSet {
	use, rule := r.rules[id], r.rule(id)
	if place := r.flat.States[state].Places[use.Component]; place.State != rule.From {
		return 0
	}
	passes := rule.Test == nil || rule.Test.Value(r.flat.States[state].Values) != 0
	switch {
	case rule.Either && passes:
		features = ^productSet(0)
	case !rule.Either && !passes:
		return 0
	}
	for above := id - 1; rule.Else && above >= 0 && r.rules[above].Component == use.Component; above-- {
		if r.rules[above].Rule < use.Rule && r.action(above, state) == r.action(id, state) {
			features &^= r.having(above, state)
		}
	}
	return features & satisfying(r.Components[use.Component].Guard)
}

func (r *reference) having(id network.RuleID, state int) productSet {
	return r.guard(id, state, satisfying(r.rule(id).Features))
}

// action returns the first action of a rule as it is written, with the value of its argument.
func (r *reference) action(id network.RuleID, state int) string {
	first := r.rule(id).Actions[0]
	if first.Argument == nil {
		return first.Name
	}
	values := maps.Clone(r.flat.States[state].Values)
	values["v"] = r.rules[id].Parameter
	return fmt.Sprintf("%s(%d)", first.Name, first.Argument.Value(values))
}

// A subject is a network as the engine has it.
type subject struct{ *reduce.Model }

func read(t testing.TB, text string, where ...models.Constraint) subject {
	t.Helper()
	_, b, err := new(format.Reader).ModelFrom("network.iofts", strings.NewReader(text))
	require.NoError(t, err)
	l := load.New(t.Context(), b)
	return subject{l.Network(l.Space(l.Model.With(where...)), b)}
}

func (r *reference) subject(t *testing.T) subject {
	t.Helper()
	where, err := format.ParseFormula(r.scope, "test")
	require.NoError(t, err)
	return read(t, r.Text(), where)
}

func (s subject) valuation(p product) sets.Valuation {
	valuation := make(sets.Valuation, len(s.Space.Pick(bdd.All).Valuation))
	for v := range valuation {
		valuation[v] = p.selects(s.Space.Feature(bdd.Var(v)))
	}
	return valuation
}

func (s subject) products(set bdd.Set, among productSet) (products productSet) {
	for _, p := range among.list() {
		if s.Space.Has(set, s.valuation(p)) {
			products |= 1 << p
		}
	}
	return products
}

func (s subject) trace(actions []system.Action) models.Trace { return s.Alphabet.Trace(actions) }

// forRandomNetworks tries a property, which returns the shortcuts that it took. Each of the expected ones must be
// taken in some cases.
func forRandomNetworks(
	t *testing.T, expected written.Shortcuts, property func(*testing.T, *reference) written.Shortcuts,
) {
	t.Helper()
	t.Parallel()
	var taken written.Shortcuts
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
					t.Logf("-seed %d: where %s, tested %03b (hgf)\n%s", seed, r.scope, r.tested, r.Text())
				}
			}()
			taken |= property(t, r)
		}()
	}
	require.LessOrEqual(t, skipped, 1+*caseCount/5)
	require.Equal(t, expected, taken)
}
