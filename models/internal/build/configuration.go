package build

import (
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// Unknown says what a list of products does with a name that the model lacks.
type Unknown uint8

// The choices. A list that was made for an earlier version of the model keeps such names.
const (
	RefuseUnknown Unknown = iota
	KeepUnknown
)

// A Configuration assembles what a file says of the features of a model.
type Configuration struct {
	Model *models.FeatureModel
	// Result has each feature once, by the name that the model has for it.
	Result  models.Configuration
	Unknown Unknown

	choices map[models.FeatureID]choice
	// unknown counts the names that Ignore was given, and firstUnknown is the first of them.
	unknown      int
	firstUnknown models.Feature
}

type choice struct {
	on   bool
	line int
}

// NewConfiguration returns a configuration of m that says nothing yet.
func NewConfiguration(m *models.FeatureModel, at models.Position) *Configuration {
	return &Configuration{
		Model:   m,
		Result:  models.Configuration{Selected: models.Product{}, Position: at},
		choices: map[models.FeatureID]choice{},
	}
}

// Has reports whether the name stands for a feature of the model.
func (c *Configuration) Has(name string) bool {
	_, known := c.Model.Lookup(models.FeatureName(name))
	return known
}

// Set turns a feature on or off. It fails if it refuses the name, or if the feature was set the other way.
func (c *Configuration) Set(name string, on bool, at models.Position) {
	if c.Unknown == KeepUnknown && !c.Has(name) {
		c.add(models.FeatureName(name), on)
		return
	}
	id, err := c.Model.Resolve(models.FeatureName(name), at)
	syntax.Check(err)
	feature := c.Model.Features[id].Name
	if earlier, isSet := c.choices[id]; isSet {
		if earlier.on != on {
			syntax.Fail(at, "the feature %s is turned %s here, but line %d turns it %s",
				models.Quote(feature), onOrOff(on), earlier.line, onOrOff(earlier.on))
		}
		return
	}
	c.choices[id] = choice{on, at.Line}
	c.add(feature, on)
}

// TurnOffRest turns off every feature that has not been set.
func (c *Configuration) TurnOffRest(at models.Position) {
	for id, feature := range c.Model.Features {
		if _, isSet := c.choices[models.FeatureID(id)]; !isSet {
			c.Set(string(feature.Name), false, at)
		}
	}
}

func (c *Configuration) add(feature models.FeatureName, on bool) {
	if on {
		c.Result.Selected = append(c.Result.Selected, feature)
	} else {
		c.Result.Deselected = append(c.Result.Deselected, feature)
	}
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// Ignore notes a name that the model lacks, where the format makes that ordinary.
func (c *Configuration) Ignore(name string, at models.Position) {
	if c.unknown == 0 {
		c.firstUnknown = models.Feature{Name: models.FeatureName(name), Position: at}
	}
	c.unknown++
}

// Finish warns of a file that says nothing, and of ignored names. It fails if all names were ignored,
// since the file is then for another model.
func (c *Configuration) Finish(f *text.File) {
	first := c.firstUnknown
	switch {
	case c.unknown == 0 && len(c.Result.Selected)+len(c.Result.Deselected) == 0:
		f.Warnf(models.Position{File: f.Name}, "the configuration is empty: it turns no feature on or off")
	case c.unknown == 0:
	case len(c.choices) == 0:
		_, err := c.Model.Resolve(first.Name, first.Position)
		syntax.Check(err)
	case c.unknown == 1:
		f.Warnf(first.Position, "the model has no feature %s, so it is ignored", text.Excerpt(string(first.Name)))
	default:
		f.Warnf(first.Position, "the model has no feature %s, so it is ignored; in all, %d names are",
			text.Excerpt(string(first.Name)), c.unknown)
	}
}
