package translate

import (
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// Product returns the features that a configuration turns on and off, and its numbers and strings.
//
// A value may be in no class that a product has: it may be off its grid, or a visible number may have none. Then the
// features of all values are left open, since some product has the same bools and tristates with other values.
func (k *Model) Product(c *evaluate.Configuration, at models.Position) models.Configuration {
	product := models.Configuration{Selected: models.Product{}, Values: map[string]string{}, Position: at}
	isClassified := k.isClassified(c)
	isStated := map[models.FeatureName]bool{}
	state := func(name models.FeatureName, isOn bool) {
		if isOn {
			product.Selected = append(product.Selected, name)
		} else {
			product.Deselected = append(product.Deselected, name)
		}
	}
	for _, s := range k.Tree.Symbols {
		if s.IsValued() && (c.IsVisible(s) || s.Kind == kconfig.Probe) {
			product.Values[s.Name] = c.Written(s)
		}
		for _, name := range k.Features(s) {
			switch {
			case s.IsSwitch() && name == On(s):
				state(name, c.Level(s) != kconfig.No)
			case s.IsSwitch():
				state(name, c.Level(s) == kconfig.Module)
			case isClassified:
				state(name, k.domains[s].classOf(c.Value(s).Text).feature == name)
				isStated[name] = true
			}
		}
	}
	for _, asked := range k.asked {
		if isClassified && !isStated[asked.name] {
			state(asked.name, asked.holds(c.Value(asked.symbol).Text))
		}
	}
	return product
}

func (k *Model) isClassified(c *evaluate.Configuration) bool {
	for s, d := range k.domains {
		text := c.Value(s).Text
		if d.classOf(text) == nil || c.IsVisible(s) && !s.Type.Accepts(text) {
			return false
		}
	}
	return true
}
