package engine

import (
	"context"
	"fmt"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// A FeatureFinding is something that can be wrong with a feature, or worth knowing about it.
type FeatureFinding uint8

// The findings, the most basic first.
const (
	// FindingNone stands for none of the others.
	FindingNone FeatureFinding = iota
	// FindingVoid says that there is no product at all.
	FindingVoid
	// FindingDead says that no product has the feature.
	FindingDead
	// FindingCore says that every product has the feature.
	FindingCore
	// FindingFalseOptional says that every product with the parent has the feature, though it is
	// neither mandatory, nor the only member of an or- or alternative group, nor dead.
	FindingFalseOptional
)

// String returns "none", "void", "dead", "core" or "false optional".
func (f FeatureFinding) String() string {
	switch f {
	case FindingNone:
		return "none"
	case FindingVoid:
		return "void"
	case FindingDead:
		return "dead"
	case FindingCore:
		return "core"
	case FindingFalseOptional:
		return "false optional"
	}
	return fmt.Sprintf("FeatureFinding(%d)", uint8(f))
}

// holdsFor defines the findings on a feature of a model that is not void.
func (f FeatureFinding) holdsFor(v analysis.Variability) bool {
	switch f {
	case FindingDead:
		return !v.On
	case FindingCore:
		return !v.Off
	case FindingFalseOptional:
		return v.On && v.Forced
	default:
		return false
	}
}

// An Analysis holds the findings on a feature model, each in the order of the features.
// If the model is void, there are no others.
type Analysis struct {
	// Void says that there is no product.
	Void bool
	// Core features are in every product, and Dead ones in none.
	Core, Dead []models.FeatureName
	// FalseOptional features are those of [FindingFalseOptional]. They may be core too.
	FalseOptional []models.FeatureName
	// DeadCauses is for a Kconfig tree, and has each bool and tristate that is dead. The likeliest mistakes come first.
	DeadCauses []DeadCause
}

// Analyze finds the core, dead and false-optional features among those that the model shows.
func (m *FeatureModel) Analyze(ctx context.Context, where ...models.Constraint) (_ *Analysis, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "finding core and dead features", 0)
	asked := m.encoding.Given(where...)
	isKconfig := translate.Of(asked.Model) != nil
	if isKconfig && asked.Model.Projected() {
		asked = asked.Unprojected() // the cause of a dead symbol may be any other
	}
	variabilities, ok := asked.Variabilities(ctx)
	if !ok {
		return &Analysis{Void: true}, nil
	}
	featuresWith := func(finding FeatureFinding) (names []models.FeatureName) {
		for _, f := range m.encoding.Model.Shown() {
			if finding.holdsFor(variabilities[f]) {
				names = append(names, m.encoding.Model.Features[f].Name)
			}
		}
		return names
	}
	a := &Analysis{
		Core:          featuresWith(FindingCore),
		Dead:          featuresWith(FindingDead),
		FalseOptional: featuresWith(FindingFalseOptional),
	}
	if isKconfig {
		a.DeadCauses = m.deadCauses(ctx, variabilities, where)
	}
	return a, nil
}
