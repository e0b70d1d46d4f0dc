package translate

import (
	"slices"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// Settled returns the product of a configuration, with the settings that it was made of.
func (k *Model) Settled(c *evaluate.Configuration, at models.Position) models.Configuration {
	product := k.Product(c, at)
	product.Settings = make([]models.Setting, len(c.Given()))
	for i, setting := range c.Given() {
		product.Settings[i] = models.Setting{Symbol: On(setting.Symbol), Value: setting.Value}
	}
	return product
}

// Settle returns what the configurator makes of the settings of c. If those are nil, each feature that c decides and
// each of its values is one.
func (k *Model) Settle(m *models.FeatureModel, c models.Configuration) (*evaluate.Configuration, error) {
	symbols := make(map[models.FeatureName]*kconfig.Symbol, len(k.Tree.Symbols))
	for _, s := range k.Tree.Symbols {
		if s.Kind == kconfig.Option || s.Kind == kconfig.Probe {
			symbols[On(s)] = s
		}
	}
	written := c.Settings
	if written == nil {
		var err error
		if written, err = k.settingsOf(m, c); err != nil {
			return nil, err
		}
	}
	settings := make([]evaluate.Setting, len(written))
	for i, setting := range written {
		s := symbols[setting.Symbol]
		switch {
		case s == nil:
			return nil, c.Position.Errorf("the tree has no symbol %s", models.Quote(setting.Symbol))
		case s.Kind != kconfig.Probe && !s.Type.Accepts(setting.Value):
			return nil, c.Position.Errorf("%q is no value for the %s %s", setting.Value, s.Type, s.Name)
		}
		settings[i] = evaluate.Setting{Symbol: s, Value: setting.Value}
	}
	return evaluate.Settle(k.Tree, settings), nil
}

func (k *Model) settingsOf(m *models.FeatureModel, c models.Configuration) (settings []models.Setting, err error) {
	isOn := map[models.FeatureName]bool{} // of the features that are decided
	for i, name := range slices.Concat(c.Selected, c.Deselected) {
		id, err := m.Resolve(name, c.Position)
		if err != nil {
			return nil, err
		}
		isOn[m.Features[id].Name] = i < len(c.Selected)
	}
	f := &fitting{Model: k, isOn: isOn}
	for _, s := range k.Tree.Symbols {
		value, isSet := c.Values[s.Name]
		_, isDecided := isOn[On(s)]
		switch wanted := f.wanted(s); {
		case hasSwitchFeatures(s) && isOn[AsModule(s)]:
			value, isSet = kconfig.Module.String(), true
		case hasSwitchFeatures(s):
			value, isSet = f.level(s).String(), isDecided
		case !isSet && wanted != nil && wanted.feature != "":
			value, isSet = wanted.text, true
		}
		if isSet && s.Type.Accepts(value) {
			settings = append(settings, models.Setting{Symbol: On(s), Value: value})
		}
	}
	return settings, nil
}
