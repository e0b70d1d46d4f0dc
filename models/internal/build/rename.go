package build

import (
	"fmt"

	"spinal/models"
)

// A Renamer finds distinct names for a writer whose format cannot spell those of the model.
type Renamer struct {
	Model *models.FeatureModel
	// Renamed is told of each feature that gets another name.
	Renamed func(from, to models.FeatureName)

	given  map[models.FeatureName]bool
	suffix int
}

// Fresh returns the name, with a number added if the model has it or it has been given out.
func (r *Renamer) Fresh(name models.FeatureName) models.FeatureName {
	if r.given == nil {
		r.given = map[models.FeatureName]bool{}
	}
	for candidate := name; ; candidate = models.FeatureName(fmt.Sprintf("%s_%d", name, r.suffix)) {
		if _, taken := r.Model.Lookup(candidate); !taken && !r.given[candidate] {
			r.given[candidate] = true
			return candidate
		}
		r.suffix++
	}
}

// Spell returns the name of a feature if it equals its spellable form, and else a fresh name like that.
func (r *Renamer) Spell(name models.FeatureName, spellable string) models.FeatureName {
	if spellable == "" {
		spellable = "_"
	}
	if spellable == string(name) {
		return name
	}
	fresh := r.Fresh(models.FeatureName(spellable))
	r.Renamed(name, fresh)
	return fresh
}
