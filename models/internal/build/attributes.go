package build

import (
	"math/big"

	"spinal/models"
	"spinal/models/internal/text"
)

// An Attribute is one as a file has it.
type Attribute struct {
	Feature models.FeatureID
	Name    models.AttributeName
	// Number is nil for any other value.
	Number *big.Rat
	At     models.Position
}

// SetAttributes gives the features those of the attributes that are numbers. Of two for one feature, the later counts.
func SetAttributes(m *models.FeatureModel, attributes []Attribute, f *text.File) {
	for _, a := range attributes {
		if a.Number == nil {
			continue
		}
		for _, earlier := range m.AttributesOf(a.Feature) {
			if earlier.Name == a.Name && earlier.Value.Cmp(a.Number) != 0 {
				f.Warnf(a.At, "%s has the attribute %s twice, and the last value counts",
					models.Quote(m.Features[a.Feature].Name), text.Excerpt(string(a.Name)))
			}
		}
		m.SetAttribute(a.Feature, models.Attribute{Name: a.Name, Value: a.Number})
	}
}

// WarnOfNonNumbers warns, once for each name, of the attributes that are no numbers although m has numbers by that
// name. Sums would lack them unnoticed.
func WarnOfNonNumbers(m *models.FeatureModel, attributes []Attribute, f *text.File) {
	counts := map[models.AttributeName]int{}
	for _, name := range m.AttributeNames() {
		counts[name] = 0
	}
	var firsts []Attribute
	for _, a := range attributes {
		if count, hasNumbers := counts[a.Name]; hasNumbers && a.Number == nil {
			counts[a.Name]++
			if count == 0 {
				firsts = append(firsts, a)
			}
		}
	}
	for _, a := range firsts {
		const message = "the attribute %s is a number elsewhere, but not here, so sums leave this one out"
		if more := counts[a.Name] - 1; more > 0 {
			f.Warnf(a.At, message+", and %d more", text.Excerpt(string(a.Name)), more)
		} else {
			f.Warnf(a.At, message, text.Excerpt(string(a.Name)))
		}
	}
}
