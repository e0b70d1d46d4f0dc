package translate

import (
	"slices"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// Product returns the features that a configuration turns on and off, and its numbers and strings.
//
// Two kinds of value are in no class that a product has. One that is off its grid gets the feature of the point that
// stands for it. A visible number without a value gets that of some value which changes no bool or tristate, and if
// there is none, its features are left open.
func (k *Model) Product(c *evaluate.Configuration, at models.Position) models.Configuration {
	product := models.Configuration{Selected: models.Product{}, Values: map[string]string{}, Position: at}
	for _, s := range k.Tree.Symbols {
		if s.IsValued() && (c.IsVisible(s) || s.Kind == kconfig.Probe) {
			product.Values[s.Name] = c.Written(s)
		}
	}
	c = k.classified(c)
	isStated := map[models.FeatureName]bool{}
	state := func(name models.FeatureName, isOn bool) {
		if isOn {
			product.Selected = append(product.Selected, name)
		} else {
			product.Deselected = append(product.Deselected, name)
		}
	}
	for _, s := range k.Tree.Symbols {
		features := k.Features(s)
		var own *class
		if !s.IsSwitch() && len(features) > 0 {
			own = k.classIn(c, s)
		}
		for _, name := range features {
			switch {
			case s.IsSwitch() && name == On(s):
				state(name, c.Level(s) != kconfig.No)
			case s.IsSwitch():
				state(name, c.Level(s) == kconfig.Module)
			case own != nil:
				state(name, own.feature == name)
				isStated[name] = true
			}
		}
	}
	for _, asked := range k.asked {
		if k.classIn(c, asked.symbol) != nil && !isStated[asked.name] {
			state(asked.name, asked.holds(c.Value(asked.symbol).Text))
		}
	}
	return product
}

// classIn returns the class of a symbol with a domain, or nil if no product has its value.
func (k *Model) classIn(c *evaluate.Configuration, s *kconfig.Symbol) *class {
	if lacksNumber(c, s) {
		return nil
	}
	return k.domains[s].classOf(c.Value(s).Text)
}

// lacksNumber reports whether a visible number has no value though its range has one.
func lacksNumber(c *evaluate.Configuration, s *kconfig.Symbol) bool {
	if !s.Type.IsNumber() || !c.IsVisible(s) || s.Type.Accepts(c.Value(s).Text) {
		return false
	}
	bounds, isBounded := c.Range(s)
	return !isBounded || bounds.Has(bounds.Least)
}

// classified returns a configuration with the bools and tristates of c, whose values are in classes as far as can be.
func (k *Model) classified(c *evaluate.Configuration) *evaluate.Configuration {
	isOffGrid := func(s *kconfig.Symbol) bool { return k.classIn(c, s) == nil }
	if slices.ContainsFunc(k.grids, func(g *grid) bool { return slices.ContainsFunc(g.inputs, isOffGrid) }) {
		c = k.onGrids(c)
	}
	for _, s := range k.Tree.Symbols {
		if k.domains[s] != nil && lacksNumber(c, s) {
			c = k.withNumber(c, s)
		}
	}
	return c
}

// withNumber tries a value of each class for a number that lacks one.
func (k *Model) withNumber(c *evaluate.Configuration, s *kconfig.Symbol) *evaluate.Configuration {
	for _, wanted := range k.domains[s].classes {
		setting := evaluate.Setting{Symbol: s, Value: k.valueIn(c, s, wanted)}
		if filled, isAlike := alike(c, append(c.Settings(), setting)); isAlike && !lacksNumber(filled, s) {
			return filled
		}
	}
	return c
}

// alike returns what the settings give, if that has the bools and tristates of c. Otherwise it returns c and false.
func alike(c *evaluate.Configuration, settings []evaluate.Setting) (*evaluate.Configuration, bool) {
	other := evaluate.Settle(c.Tree, evaluate.Readable(settings))
	if slices.ContainsFunc(c.Tree.Symbols, func(s *kconfig.Symbol) bool { return other.Level(s) != c.Level(s) }) {
		return c, false
	}
	return other, true
}
