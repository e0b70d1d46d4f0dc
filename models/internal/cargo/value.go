package cargo

import (
	"strings"

	"spinal/models"
)

// A valueKind is one of the four forms of a value.
type valueKind uint8

const (
	ownFeature            valueKind = iota // f
	dependency                             // dep:d
	dependencyFeature                      // d/f
	weakDependencyFeature                  // d?/f
)

// A value is an item in the list of a feature.
type value struct {
	kind valueKind
	// name is that of the feature for ownFeature, and else that of the dependency.
	name string
	text string
	at   models.Position
}

func parseValue(i item) value {
	v := value{kind: ownFeature, name: i.text, text: i.text, at: i.at}
	if before, _, hasSlash := strings.Cut(i.text, "/"); hasSlash {
		v.kind = dependencyFeature
		v.name = before
		if name, isWeak := strings.CutSuffix(before, "?"); isWeak {
			v.kind = weakDependencyFeature
			v.name = name
		}
	} else if name, isDependency := strings.CutPrefix(i.text, "dep:"); isDependency {
		v.kind = dependency
		v.name = name
	}
	return v
}
