package translate

import (
	"slices"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models"
)

// A comparison is one that a user's formula makes, such as "HZ=100". It gets a feature of that name.
type comparison struct {
	name   models.FeatureName
	symbol *kconfig.Symbol
	test
}

// comparison reads a name as that of a number or a string, a relation and a value, and reports whether it is that.
func (k *Model) comparison(name models.FeatureName) (comparison, bool) {
	at := strings.IndexAny(string(name), "=<>")
	if at < 0 {
		return comparison{}, false
	}
	option, rest := string(name[:at]), string(name[at:])
	relation, _ := kconfig.LeadingRelation(rest)
	text := rest[len(relation.String()):]
	for _, prefix := range []string{"", usualPrefix, k.Tree.Prefix} {
		s := k.Tree.Option(strings.TrimPrefix(option, prefix))
		if s != nil && s.IsValued() && s.Type.Accepts(text) {
			constant := kconfig.Value{Text: text, Type: s.Type}
			return comparison{models.FeatureName(s.Name + rest), s, test{s.Type, relation, constant}}, true
		}
	}
	return comparison{}, false
}

// addAsked adds the feature of a comparison, unless a class is just that.
func (t *translator) addAsked(c comparison) {
	if !t.addFeature(c.symbol, c.name) {
		return
	}
	holds := where(t.casesOf(c.symbol), func(v kconfig.Value) bool { return c.passes(v.Text) })
	f := &models.Formula{Op: models.OpIff, Operands: []*models.Formula{models.Selected(c.name), holds}}
	t.rule(f, c.symbol.Line(), string(c.name)+" follows from the value of "+c.symbol.Name)
}

// Ask returns a model that has a feature for each of the names that is a comparison, and the products of m otherwise.
// That is m itself if nothing is to be added. A name that was a feature of m may be none afterwards, unless it is among
// those given now or before: asking for "N=6" splits the class "N>=4".
func Ask(m *models.FeatureModel, names []models.FeatureName) (*models.FeatureModel, error) {
	k := Of(m)
	if k == nil {
		return m, nil
	}
	asked := slices.Clone(k.asked)
	for _, name := range names {
		if c, isComparison := k.comparison(name); isComparison && !slices.Contains(asked, c) {
			asked = append(asked, c)
		}
	}
	if len(asked) == len(k.asked) {
		return m, nil
	}
	return again(m, asked, nil)
}

// Aligned returns a model with the products of m, whose numbers and strings also have the classes that another version
// of the tree tells apart. Two versions that are aligned with each other give the same names to the same values.
func Aligned(m, other *models.FeatureModel) (*models.FeatureModel, error) {
	k, borrowed := Of(m), Of(other)
	if k == nil || borrowed == nil || k.hasTestsOf(borrowed) {
		return m, nil
	}
	return again(m, k.asked, borrowed.domains)
}

func (k *Model) hasTestsOf(other *Model) bool {
	own := map[string]*domain{}
	for s, d := range k.domains {
		own[s.Name] = d
	}
	for s, d := range other.domains {
		if own[s.Name] == nil || slices.ContainsFunc(d.tests, func(t test) bool { return !own[s.Name].hasTest[t] }) {
			return false
		}
	}
	return true
}

// again translates the tree of m anew, and keeps the constraints and the projection that were added to m.
func again(m *models.FeatureModel, asked []comparison, borrowed domains) (*models.FeatureModel, error) {
	k := Of(m)
	fresh, err := featureModel(k.Tree, asked, borrowed)
	if err != nil {
		return nil, err
	}
	fresh = fresh.With(m.Constraints[len(k.Bare(m).Constraints):]...)
	if !m.Projected() {
		return fresh, nil
	}
	var shown []models.FeatureName
	for _, f := range m.Shown() {
		if _, isKept := fresh.Lookup(m.Features[f].Name); isKept {
			shown = append(shown, m.Features[f].Name)
		}
	}
	return fresh.Only(shown...)
}
