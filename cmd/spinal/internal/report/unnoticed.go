package report

import (
	"math"
	"slices"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Unnoticed has the features that can be stuck on or off, and still pass the tests of a plan.
type Unnoticed struct {
	impossible, undecided []engine.StuckFeature
	// unguarded has the features that no guard mentions and the plan does not vary.
	unguarded []models.FeatureName
}

// UnnoticedBy returns what a plan of b leaves, or nil if that is for coverage only and has not looked.
func UnnoticedBy(plan *engine.TestPlan, b *models.Behaviour, options engine.PlanOptions) *Unnoticed {
	if options.CoverageOnly {
		return nil
	}
	concrete := b.Features.Concrete() // an abstract feature has no code to test
	matters := map[models.FeatureName]bool{}
	for _, name := range words.Guarding(concrete, b) {
		matters[name] = true
	}
	for _, formula := range options.Vary {
		for leaf := range formula.Leaves() {
			id, _ := b.Features.Lookup(leaf.Feature)
			matters[b.Features.Features[id].Name] = true
		}
	}
	return &Unnoticed{
		impossible: plan.Unnoticeable,
		undecided:  plan.Undecided,
		unguarded:  slices.DeleteFunc(concrete, func(name models.FeatureName) bool { return matters[name] }),
	}
}

// A featureRoom is the width that a list of features may have.
type featureRoom int

const (
	fewFeatures featureRoom = 80
	allFeatures featureRoom = math.MaxInt
)

func (room featureRoom) list(names []models.FeatureName) string {
	return words.List(words.Names(names), ", ", int(room))
}

// describe returns such as "a, b stuck on" and "c stuck off".
func (room featureRoom) describe(faults []engine.StuckFeature) (phrases []string) {
	for _, on := range []bool{true, false} {
		var names []models.FeatureName
		for _, f := range faults {
			if f.On == on {
				names = append(names, f.Feature)
			}
		}
		if len(names) > 0 {
			phrases = append(phrases, room.list(names)+" stuck "+onOrOff(on))
		}
	}
	return phrases
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// sentences returns none if u is nil or empty.
func (u *Unnoticed) sentences(room featureRoom) (sentences []string) {
	if u == nil {
		return nil
	}
	for _, phrase := range room.describe(u.impossible) {
		sentences = append(sentences, "No test can notice "+phrase+".")
	}
	if len(u.unguarded) > 0 {
		sentences = append(sentences, "No test can notice "+room.list(u.unguarded)+", which no guard mentions.")
	}
	for _, phrase := range room.describe(u.undecided) {
		sentences = append(sentences, "Whether a test can notice "+phrase+" is undecided: the search was too large.")
	}
	return sentences
}

type stuckJSON struct {
	Feature models.FeatureName `json:"feature"`
	Stuck   string             `json:"stuck"`
}

func stuckOf(faults []engine.StuckFeature) []stuckJSON {
	list := make([]stuckJSON, len(faults))
	for i, f := range faults {
		list[i] = stuckJSON{Feature: f.Feature, Stuck: onOrOff(f.On)}
	}
	return list
}

type unnoticedJSON struct {
	Impossible []stuckJSON          `json:"impossible"`
	Undecided  []stuckJSON          `json:"undecided"`
	Unguarded  []models.FeatureName `json:"unguarded"`
}

// json returns nil if u is nil.
func (u *Unnoticed) json() *unnoticedJSON {
	if u == nil {
		return nil
	}
	return &unnoticedJSON{
		Impossible: stuckOf(u.impossible),
		Undecided:  stuckOf(u.undecided),
		Unguarded:  notNull(u.unguarded),
	}
}
