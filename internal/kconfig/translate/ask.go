package translate

import (
	"cmp"
	"slices"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models"
)

// A comparison is a name such as "HZ=100", "CPUS>=8" or "CPUS=2..7" that a user has asked for. It gets a feature.
type comparison struct {
	name   models.FeatureName
	symbol *kconfig.Symbol
	tests  []test
}

// holds is false for a number without a value.
func (c comparison) holds(text string) bool {
	return c.symbol.Type.Accepts(text) && !slices.ContainsFunc(c.tests, func(t test) bool { return !t.passes(text) })
}

// comparison reads a name, and reports whether it is a comparison.
func (k *Model) comparison(name models.FeatureName) (_ comparison, isComparison bool) {
	at := strings.IndexAny(string(name), "=<>")
	if at < 0 {
		return comparison{}, false
	}
	option, rest := string(name[:at]), string(name[at:])
	s := k.Option(option)
	if s == nil || !s.IsValued() {
		return comparison{}, false
	}
	tests := testsOf(s.Type, rest)
	isInvalid := func(t test) bool { return !s.Type.Accepts(t.constant.Text) }
	return comparison{models.FeatureName(s.Name + rest), s, tests}, !slices.ContainsFunc(tests, isInvalid)
}

// Option returns the option of that name, which may have a prefix, or nil.
func (k *Model) Option(name string) *kconfig.Symbol {
	bare := func(prefix string) *kconfig.Symbol { return k.Tree.Option(strings.TrimPrefix(name, prefix)) }
	return cmp.Or(bare(""), bare(usualPrefix), bare(k.Tree.Prefix))
}

// testsOf reads what follows the symbol in a comparison.
func testsOf(typ kconfig.Type, written string) []test {
	against := func(relation kconfig.Relation, text string) test {
		return test{typ, relation, kconfig.Value{Text: text, Type: typ}}
	}
	relation, _ := kconfig.LeadingRelation(written)
	text := written[len(relation.String()):]
	if first, last, isInterval := strings.Cut(text, ".."); isInterval && typ.IsNumber() && relation == kconfig.Equal {
		return []test{against(kconfig.AtLeast, first), against(kconfig.AtMost, last)}
	}
	return []test{against(relation, text)}
}

// addAsked adds the feature of a comparison, unless a class is just that.
func (t *translator) addAsked(c comparison) {
	if !t.addFeature(c.symbol, c.name) {
		return
	}
	holds := where(t.casesOf(c.symbol), func(v kconfig.Value) bool { return c.holds(v.Text) })
	f := &models.Formula{Op: models.OpIff, Operands: []*models.Formula{models.Selected(c.name), holds}}
	t.rule(f, c.symbol.Line(), string(c.name)+" follows from the value of "+c.symbol.Name)
}

// Ask returns a model that has a feature for each of the names that is a comparison, and otherwise the products of m.
// That is m itself if nothing is to be added. A class that is split keeps its feature: after "N=6" has been asked for,
// "N>=4" is on with each of "N=4..5", "N=6" and "N>=7".
func Ask(m *models.FeatureModel, names []models.FeatureName) (*models.FeatureModel, error) {
	k := Of(m)
	if k == nil {
		return m, nil
	}
	var added []comparison
	isAdded := map[models.FeatureName]bool{}
	for _, name := range names {
		c, isComparison := k.comparison(name)
		if _, isKnown := m.Lookup(name); isComparison && !isKnown && !isAdded[c.name] {
			isAdded[c.name] = true
			added = append(added, c)
		}
	}
	if len(added) == 0 {
		return m, nil
	}
	return again(m, append(k.comparisons(m), added...), nil)
}

// comparisons returns the features of m that are comparisons.
func (k *Model) comparisons(m *models.FeatureModel) (all []comparison) {
	for _, f := range m.Features {
		if c, isComparison := k.comparison(f.Name); isComparison {
			all = append(all, c)
		}
	}
	return all
}

// Aligned returns a model with the products of m, whose numbers and strings also have the classes that another version
// of the tree tells apart. Two versions that are aligned with each other give the same names to the same values.
func Aligned(m, other *models.FeatureModel) (*models.FeatureModel, error) {
	k, borrowed := Of(m), Of(other)
	if k == nil || borrowed == nil || k.hasTestsOf(borrowed) && len(borrowed.asked) == 0 {
		return m, nil
	}
	asked := slices.Clone(k.asked)
	for _, c := range borrowed.asked {
		own, isComparison := k.comparison(c.name)
		if isComparison && !slices.ContainsFunc(asked, func(a comparison) bool { return a.name == c.name }) {
			asked = append(asked, own)
		}
	}
	return again(m, asked, borrowed.domains)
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
