package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reduce"
	"spinal/internal/network"
	"spinal/models"
)

// A comparison is that of two networks, component by component.
type comparison struct {
	*reduce.Comparison
	// differing has the components that are not bisimilar for some product.
	differing []differing
	// slicer is nil, or the latest that was made, for the products in sliced.
	slicer *reduce.Slicer
	sliced bdd.Set
}

type differing struct {
	name     reduce.Name
	products bdd.Set
}

// compare applies the syntactic criterion, if both models are networks over one space.
func (c *checker) compare() {
	if c.spec.network == nil || c.impl.network == nil || c.ImplSpace != c.Space {
		return
	}
	s := c.Space
	effort := reduce.Effort{QuickCases: c.QuickCases, MostCases: c.MostCases, AlwaysPlays: !c.uses(ByLikeness)}
	compared := &comparison{Comparison: reduce.NewPair(c.spec.network, c.impl.network).Compare(effort)}
	c.comparison = compared

	criterion := &Criterion{}
	onOldTraces := reduce.Equivalence{Uniform: c.Merged, Follows: c.isTestedAction()}
	var ever, afterOld []bdd.Set
	for _, name := range compared.Names() {
		products := compared.Differing(name, reduce.Equivalence{Uniform: c.Merged})
		if !s.Possible(products) {
			continue
		}
		compared.differing = append(compared.differing, differing{name, products})
		criterion.Differences = append(criterion.Differences, compared.difference(name))
		ever = append(ever, products)
		afterOld = append(afterOld, compared.Differing(name, onOldTraces))
	}
	if c.Complete || !c.uses(ByCriterion) {
		return
	}
	c.criterion = criterion
	c.passAll(reason{proof: Bisimulation, products: s.Not(s.Union(ever...))})
	if q := c.byProperty[Old]; q != nil {
		c.pass(q, reason{proof: Bisimulation, products: s.Not(s.Union(afterOld...))})
	}
}

func (c *comparison) difference(name reduce.Name) Difference {
	component := c.Component(name)
	d := Difference{Component: component.Name, Position: component.Position}
	for _, variable := range c.Unshared(name) {
		d.Variables = append(d.Variables, variable.Name)
	}
	if mismatch := c.Mismatch(name); mismatch != nil {
		d.Unmatched = &mismatch.Transition
		d.Effects = mismatch.Variables
	}
	return d
}

// differingFor returns the components that are not bisimilar for some products. Has says whether a set holds one of those.
func (c *comparison) differingFor(has func(bdd.Set) bool) []reduce.Name {
	var names []reduce.Name
	for _, d := range c.differing {
		if has(d.products) {
			names = append(names, d.name)
		}
	}
	return names
}

// spell returns the names of components as the user has written them, in the order of the files.
func (c *comparison) spell(names []reduce.Name) []string {
	var spelt []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		spelt = append(spelt, c.Component(name).Name)
	}
	return spelt
}

// isTestedAction returns a test that holds for at least the actions of the tested products.
func (c *checker) isTestedAction() func(models.Action) bool {
	stemOf := func(a models.Action) models.Action { return models.Action{Kind: a.Kind, Name: network.Stem(a.Name)} }
	stems := map[models.Action]bool{}
	for id, rule := range c.spec.network.Rules {
		if c.isTested(c.spec.network.RuleGuard(network.RuleID(id))) {
			for _, action := range rule.Actions {
				stems[stemOf(action.Action)] = true
			}
		}
	}
	return func(action models.Action) bool { return stems[stemOf(action)] }
}
