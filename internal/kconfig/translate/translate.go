// Package translate turns a Kconfig tree into a feature model whose products are the configurations that the
// configurator leaves unchanged, and finds the way back from a product to a configuration.
//
// When the configurator reads a file that it has written, every visible symbol is set to the value that it has. So the
// file stays as it is if each visible symbol has a value that the user may give it, and each hidden one has the value
// that it would get anyway. The constraints say just that, each for one line of the tree where that can be done, so
// that an explanation can quote the lines.
//
// Switch.go has the rules of bools and tristates, choice.go those of choices, and value.go those of numbers and
// strings, whose values tests.go, domain.go and grid.go sort into classes. Product.go leads from a configuration to its
// product, and configuration.go back. Edits.go has the rules for what a file can become through further lines.
package translate

import (
	"fmt"
	"sync"

	"spinal/internal/kconfig"
	"spinal/models"
)

// A Model is what a feature model keeps of its tree. It never changes.
type Model struct {
	Tree *kconfig.Tree

	asked   []comparison
	domains domains
	grids   []*grid
	// rules is how many of the feature model's constraints come from the tree. They are the first.
	rules int
	// symbolRules is how many of those come from its symbols. The comparisons that were asked for follow.
	symbolRules int
	risks       func() []Risk
}

// Of returns what a feature model keeps of its tree, or nil if it was made from none.
func Of(m *models.FeatureModel) *Model {
	k, _ := m.Kconfig.(*Model)
	return k
}

// Probes returns the names of the commands that were not run.
func (k *Model) Probes() (names []string) {
	for _, s := range k.Tree.Symbols {
		if s.Kind == kconfig.Probe {
			names = append(names, s.Name)
		}
	}
	return names
}

// Bare returns the feature model without the constraints that were added to those of the tree.
func (k *Model) Bare(m *models.FeatureModel) *models.FeatureModel {
	bare := *m
	bare.Constraints = m.Constraints[:min(k.rules, len(m.Constraints))]
	return &bare
}

// FeatureModel translates a tree.
func FeatureModel(tree *kconfig.Tree) (*models.FeatureModel, error) {
	return featureModel(tree, nil, nil)
}

// featureModel gives a feature to each comparison that is asked for, and tells values apart by the borrowed tests too.
func featureModel(tree *kconfig.Tree, asked []comparison, borrowed domains) (*models.FeatureModel, error) {
	k := &Model{Tree: tree, asked: asked}
	if err := k.classify(borrowed); err != nil {
		return nil, err
	}
	k.risks = sync.OnceValue(k.findRisks)
	t := newTranslator(k)
	t.model = &models.FeatureModel{Kconfig: k}
	t.model.Grow(2 * len(tree.Symbols))
	for _, s := range tree.Symbols {
		t.addFeatures(s)
	}
	for _, s := range tree.Symbols {
		t.addRules(s)
	}
	k.symbolRules = len(t.model.Constraints)
	for _, c := range asked {
		t.addAsked(c)
	}
	k.rules = len(t.model.Constraints)
	return t.model, nil
}

// A translator makes the formulas of one tree, each part once.
type translator struct {
	*Model
	model       *models.FeatureModel
	levels      []level // by symbol
	conditions  map[*kconfig.Condition]conditionLevels
	cases       map[*kconfig.Symbol][]valueCase
	wishedModes map[*kconfig.Choice]level
	// file is nil unless the rules are for what a file can become. See edits.go.
	file        *file
	unsetValues map[*kconfig.Symbol]*models.Formula
}

func newTranslator(k *Model) *translator {
	return &translator{
		Model:       k,
		levels:      make([]level, len(k.Tree.Symbols)),
		conditions:  map[*kconfig.Condition]conditionLevels{},
		cases:       map[*kconfig.Symbol][]valueCase{},
		wishedModes: map[*kconfig.Choice]level{},
		unsetValues: map[*kconfig.Symbol]*models.Formula{},
	}
}

// On returns the name of the feature which says that a bool or a tristate is not n.
func On(s *kconfig.Symbol) models.FeatureName { return models.FeatureName(s.Name) }

// AsModule returns the name of the feature which says that a tristate is m.
func AsModule(s *kconfig.Symbol) models.FeatureName { return On(s) + moduleSuffix }

const moduleSuffix = "=m"

// hasSwitchFeatures is false for a transitional symbol, since that is not set in any configuration that stays.
func hasSwitchFeatures(s *kconfig.Symbol) bool {
	return s.IsSwitch() && s.Kind != kconfig.Mode && !s.IsTransitional
}

// Features returns the names of the features that a symbol has.
func (k *Model) Features(s *kconfig.Symbol) (names []models.FeatureName) {
	switch {
	case hasSwitchFeatures(s) && s.Type == kconfig.Tristate:
		return []models.FeatureName{On(s), AsModule(s)}
	case hasSwitchFeatures(s):
		return []models.FeatureName{On(s)}
	case k.domains[s] != nil:
		for _, c := range k.domains[s].classes {
			if c.feature != "" {
				names = append(names, c.feature)
			}
		}
	}
	return names
}

func (t *translator) addFeatures(s *kconfig.Symbol) {
	for _, name := range t.Features(s) {
		t.addFeature(s, name)
	}
}

// usualPrefix finds a feature whatever the prefix of the tree is.
const usualPrefix = "CONFIG_"

// addFeature reports whether the feature is new.
func (t *translator) addFeature(s *kconfig.Symbol, name models.FeatureName) bool {
	isAbstract := s.Kind == kconfig.Probe || s.IsValued()
	id, isNew := t.model.Add(models.Feature{Name: name, Abstract: isAbstract, Position: s.Line().Position()})
	if s.Kind == kconfig.Option {
		t.model.AddAlias(usualPrefix+name, id)
		if prefix := t.Tree.Prefix; prefix != usualPrefix && prefix != "" {
			t.model.AddAlias(models.FeatureName(prefix)+name, id)
		}
	}
	return isNew
}

func (t *translator) addRules(s *kconfig.Symbol) {
	switch {
	case s.Kind == kconfig.Mode:
		t.choiceRules(s.Choice)
	case hasSwitchFeatures(s):
		t.switchRules(s)
	case t.domains[s] != nil:
		t.valueRules(t.domains[s])
	}
}

// rule adds a constraint, unless it always holds.
func (t *translator) rule(f *models.Formula, line kconfig.Line, text string) {
	if f.Op != models.OpTrue {
		c := models.Constraint{Formula: f, Position: line.Position(), Text: text}
		t.model.Constraints = append(t.model.Constraints, c)
	}
}

// quote is the text of a rule that a line of a symbol's definition gives.
func quote(s *kconfig.Symbol, line kconfig.Line) string { return s.Name + ": " + line.Text }

// andMore cuts a list for the text of a rule.
func andMore(items []string) []string {
	const most = 4
	if len(items) <= most {
		return items
	}
	return append(items[:most-1:most-1], fmt.Sprintf("%d more", len(items)-most+1))
}
