package translate

import (
	"math"
	"slices"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
)

// maxFittings bounds the rounds in which values are chosen. A value can change the range of another, so it takes as
// many as the longest such chain has numbers.
const maxFittings = 100

// Configuration returns a configuration that stays unchanged and has just the selected features of a product of m. Its
// numbers and strings are the values of the product, or else their defaults, as far as the features allow.
func (k *Model) Configuration(m *models.FeatureModel, product models.Configuration) (*evaluate.Configuration, error) {
	isOn := make(map[models.FeatureName]bool, len(product.Selected))
	for _, name := range product.Selected {
		id, err := m.Resolve(name, product.Position)
		if err != nil {
			return nil, err
		}
		isOn[m.Features[id].Name] = true
	}
	f := &fitting{Model: k, isOn: isOn, wishes: map[*kconfig.Symbol]string{}}
	f.start(product.Values)
	c := f.settle()
	if len(k.grids) > 0 && len(product.Values) > 0 && f.standsFor(c) {
		return Stable(c, product.Position)
	}
	for round := 0; round < maxFittings && f.fit(c); round++ {
		c = f.settle()
	}
	c, err := Stable(c, product.Position)
	if err != nil {
		return nil, err
	}
	return c, f.check(c, product.Position)
}

// Stable returns what a configuration becomes once it stays unchanged, or an error if it never does.
func Stable(c *evaluate.Configuration, at models.Position) (*evaluate.Configuration, error) {
	c, stays := c.Stable()
	if !stays {
		return nil, at.Errorf("this is no product: the configurator changes it each time, as for an empty range")
	}
	return c, nil
}

// A fitting looks for numbers and strings that are in the classes of a product.
type fitting struct {
	*Model
	isOn     map[models.FeatureName]bool
	switches []evaluate.Setting
	wishes   map[*kconfig.Symbol]string
}

func (f *fitting) level(s *kconfig.Symbol) kconfig.Level {
	switch {
	case !f.isOn[On(s)]:
		return kconfig.No
	case s.Type == kconfig.Tristate && f.isOn[AsModule(s)]:
		return kconfig.Module
	}
	return kconfig.Yes
}

func (f *fitting) start(values map[string]string) {
	for _, s := range f.Tree.Symbols {
		text, isGiven := values[s.Name]
		if !isGiven && len(values) > 0 && s.IsValued() {
			text, isGiven = values[usualPrefix+s.Name]
		}
		switch {
		case hasSwitchFeatures(s) && (isInput(s) || s.IsMember()):
			f.switches = append(f.switches, evaluate.Setting{Symbol: s, Value: f.level(s).String()})
		case s.IsValued() && isGiven && s.Type.Accepts(text) && !s.IsTransitional:
			f.wishes[s] = text
		}
	}
}

func (f *fitting) settle() *evaluate.Configuration {
	settings := slices.Clip(f.switches)
	for _, s := range f.Tree.Symbols {
		if text, isSet := f.wishes[s]; isSet {
			settings = append(settings, evaluate.Setting{Symbol: s, Value: text})
		}
	}
	return evaluate.Settle(f.Tree, settings)
}

// standsFor reports whether a configuration, whose values may be off their grids, has just the features of the product.
func (f *fitting) standsFor(c *evaluate.Configuration) bool {
	product := f.Product(c, models.Position{})
	isOff := func(name models.FeatureName) bool { return !f.isOn[name] }
	return len(product.Selected) == len(f.isOn) && !slices.ContainsFunc(product.Selected, isOff) &&
		!slices.ContainsFunc(f.Tree.Symbols, func(s *kconfig.Symbol) bool { return lacksNumber(c, s) })
}

// fit sets each number and string that can be set and lacks a value of its class. It reports whether there was any.
func (f *fitting) fit(c *evaluate.Configuration) (hasChanged bool) {
	for _, s := range f.Tree.Symbols {
		if !s.IsValued() || !c.IsVisible(s) && s.Kind != kconfig.Probe {
			continue
		}
		text := f.valueIn(c, s, f.wanted(s))
		wish, isSet := f.wishes[s]
		bounds, isBounded := c.Range(s)
		isInRange := !isBounded || bounds.Has(kconfig.Value{Text: text, Type: s.Type})
		switch {
		case !isSet && isInRange && text == c.Value(s).Text: // its default will do, and may still follow another's
		case s.Type.Accepts(text):
			hasChanged = hasChanged || !isSet || wish != text
			f.wishes[s] = text
		case isSet:
			hasChanged = true
			delete(f.wishes, s)
		}
	}
	return hasChanged
}

// wanted returns the class that the product has for a symbol, or nil if any value will do.
func (f *fitting) wanted(s *kconfig.Symbol) (rest *class) {
	if f.domains[s] == nil {
		return nil
	}
	for _, c := range f.domains[s].classes {
		if c.feature == "" {
			rest = c
		} else if f.isOn[c.feature] {
			return c
		}
	}
	return rest
}

// valueIn returns the value in the wanted class, unless that is nil, and in the range that is nearest to the one that
// the symbol has. If there is none, it returns what is written as things are.
func (k *Model) valueIn(c *evaluate.Configuration, s *kconfig.Symbol, wanted *class) string {
	current := c.Value(s)
	bounds, isBounded := c.Range(s)
	candidates := []string{current.Text}
	if wanted != nil {
		lowest, highest := k.domains[s].ends(wanted)
		candidates = append(candidates, wanted.text, lowest.Text, highest.Text)
	}
	if s.Type.IsNumber() {
		for _, v := range []kconfig.Value{current, bounds.Least, bounds.Most} {
			r, _ := rankOf(s.Type, asInRange(v))
			candidates = append(candidates, r.text(s.Type))
		}
	}
	best, nearest := c.Written(s), math.Inf(1)
	for _, text := range candidates {
		v := kconfig.Value{Text: text, Type: s.Type}
		distance := math.Abs(float64(v.Number()) - float64(current.Number()))
		isInClass := wanted == nil || k.domains[s].classOf(text) == wanted
		if distance < nearest && isInClass && s.Type.Accepts(text) && (!isBounded || bounds.Has(v)) {
			best, nearest = text, distance
		}
	}
	return best
}

// check returns an error unless the configuration has the features of the product. Those of a value may be left out.
func (f *fitting) check(c *evaluate.Configuration, at models.Position) error {
	for _, s := range f.Tree.Symbols {
		text := c.Value(s).Text
		if hasSwitchFeatures(s) && !f.hasLevel(s, c.Level(s)) || f.domains[s] != nil && !f.hasValue(s, text) {
			return at.Errorf("this is no product: the configurator gives %s the value %q", s.Name, text)
		}
	}
	return nil
}

func (f *fitting) hasLevel(s *kconfig.Symbol, level kconfig.Level) bool {
	return level == f.level(s) && (level != kconfig.No || s.Type == kconfig.Bool || !f.isOn[AsModule(s)])
}

func (f *fitting) hasValue(s *kconfig.Symbol, text string) bool {
	own := f.domains[s].classOf(text)
	isOtherOn := slices.ContainsFunc(f.domains[s].classes, func(c *class) bool { return c != own && f.isOn[c.feature] })
	wanted := f.wanted(s)
	return !isOtherOn && (wanted == nil || wanted == own)
}
