package translate

import (
	"spinal/internal/kconfig"
	"spinal/models"
)

// Possibilities says what the symbols of a tree can be, from what is known of their features.
type Possibilities struct {
	*Model
	// CanBe reports whether some product has a feature on, or off.
	CanBe func(name models.FeatureName, isOn bool) bool
}

// Values returns the values that a symbol can have, with one for each class. It may include y for a tristate that is
// only ever m or n, and the value for everything else for a string that is never that.
func (p Possibilities) Values(s *kconfig.Symbol) (values []kconfig.Value) {
	add := func(text string, isPossible bool) {
		if isPossible {
			values = append(values, kconfig.Value{Text: text, Type: s.Type})
		}
	}
	switch {
	case s.IsFixed():
		add(s.Name, true)
	case hasSwitchFeatures(s):
		add(kconfig.No.String(), p.CanBe(On(s), false))
		add(kconfig.Module.String(), s.Type == kconfig.Tristate && p.CanBe(AsModule(s), true))
		add(kconfig.Yes.String(), p.CanBe(On(s), true))
	case s.IsSwitch():
		add(kconfig.No.String(), true)
	default:
		for _, c := range p.domains[s].classes {
			add(c.text, c.feature == "" || p.CanBe(c.feature, true))
		}
	}
	return values
}
