package report

import (
	"math"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// featuresWidth is the room for a list of features, unless all are asked for.
const featuresWidth = 80

func (r Plan) listFeatures(names []models.FeatureName) string {
	width := featuresWidth
	if r.All {
		width = math.MaxInt
	}
	return words.List(words.Names(names), ", ", width)
}

// stuckAt returns the features of those faults in which they are on, or off.
func stuckAt(faults []engine.StuckFeature, on bool) (names []models.FeatureName) {
	for _, f := range faults {
		if f.On == on {
			names = append(names, f.Feature)
		}
	}
	return names
}

// describeStuck returns such as "a, b stuck on" and "c stuck off".
func (r Plan) describeStuck(faults []engine.StuckFeature) (phrases []string) {
	for _, on := range []bool{true, false} {
		if names := stuckAt(faults, on); len(names) > 0 {
			phrases = append(phrases, r.listFeatures(names)+" stuck "+onOrOff(on))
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

// printPurpose says why a step is there, if its transitions are not the reason.
func (r Plan) printPurpose(p *page, index int) {
	if varies := r.Plan.Varies[index]; len(varies) > 0 && index+len(r.Tested) > 0 {
		p.printf("   It is tested in full, for its value of %s.\n", r.listFeatures(varies))
	}
	if notices := r.Plan.Notices[index]; len(notices) > 0 && r.Plan.Adds[index] == 0 {
		p.printf("   It notices %s.\n", strings.Join(r.describeStuck(notices), "; "))
	}
}

// unguarded returns the features that no guard mentions and the plan does not vary. An abstract one has no code to test.
func (r Plan) unguarded() (names []models.FeatureName) {
	var all models.Product
	for _, feature := range r.Model.Features.Features {
		if !feature.Abstract {
			all = append(all, feature.Name)
		}
	}
	matters := map[models.FeatureName]bool{}
	for _, name := range slices.Concat(words.Guarding(all, r.Model), r.Varied) {
		matters[name] = true
	}
	return slices.DeleteFunc(all, func(name models.FeatureName) bool { return matters[name] })
}

// printStuckFeatures says how far the plan can be trusted with a feature that is stuck.
func (r Plan) printStuckFeatures(p *page) {
	if len(r.Model.Features.Features) == 0 {
		return
	}
	if r.CoverageOnly {
		p.printf("\nA feature that is stuck on or off may go unnoticed, since only coverage was asked for.\n")
		return
	}
	unnoticeable := r.describeStuck(r.Plan.Unnoticeable)
	if unguarded := r.unguarded(); len(unguarded) > 0 {
		unnoticeable = append(unnoticeable, r.listFeatures(unguarded)+", which no guard mentions")
	}
	undecided := r.describeStuck(r.Plan.Undecided)
	if len(unnoticeable)+len(undecided) == 0 {
		p.printf("\nEach feature that is stuck on or off is noticed.\n")
		return
	}
	p.printf("\nEach feature that is stuck on or off is noticed, but for these.\n")
	for _, phrase := range unnoticeable {
		p.printf("  no test can notice:  %s\n", phrase)
	}
	for _, phrase := range undecided {
		p.printf("  no test was found:   %s (undecided: the search was too large)\n", phrase)
	}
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

// unnoticedJSON has the faults that a plan does not notice.
type unnoticedJSON struct {
	Impossible []stuckJSON          `json:"impossible"`
	Undecided  []stuckJSON          `json:"undecided"`
	Unguarded  []models.FeatureName `json:"unguarded"`
}

// unnoticed returns nil if the plan has not looked for them.
func (r Plan) unnoticed() *unnoticedJSON {
	if r.CoverageOnly {
		return nil
	}
	return &unnoticedJSON{
		Impossible: stuckOf(r.Plan.Unnoticeable),
		Undecided:  stuckOf(r.Plan.Undecided),
		Unguarded:  notNull(r.unguarded()),
	}
}
