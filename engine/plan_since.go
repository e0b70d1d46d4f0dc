package engine

import (
	"maps"
	"slices"

	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/behaviour/reference"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// An EarlierProduct is one that was tested in an earlier run, perhaps against another version of the model.
type EarlierProduct struct {
	// Product has all its features, by the names that they had then.
	Product models.Product
	Tests   []EarlierTest
}

// An EarlierTest is a test of an earlier run, or one that was kept in it.
type EarlierTest struct {
	// Test is what was planned, and Trace what happened.
	Test, Trace models.Trace
	Passed      bool
	// Setup is passed on to [models.KeptTest].
	Setup models.Digest
}

// keptProducts returns, in their order and each once, the earlier products that a space still has.
func keptProducts(s *sets.Space, since []EarlierProduct) (kept []sets.Product) {
	for _, earlier := range since {
		selected, isKnown := featuresOf(s.Model, earlier.Product)
		isSame := func(p sets.Product) bool { return isProduct(s.Model, p.Selected, selected) }
		if !isKnown || slices.ContainsFunc(kept, isSame) || !reference.IsValid(s.Model, earlier.Product) {
			continue
		}
		product := sets.Product{Valuation: make(sets.Valuation, len(s.Guarding())), Selected: models.Product{}}
		for _, v := range s.Guarding() {
			feature, _ := s.Model.Lookup(s.Feature(v))
			product.Valuation[v] = selected[feature]
		}
		for _, feature := range slices.Sorted(maps.Keys(selected)) {
			product.Selected = append(product.Selected, s.Model.Features[feature].Name)
		}
		kept = append(kept, product)
	}
	return kept
}

// A featureSet has the features of a whole product.
type featureSet map[models.FeatureID]bool

// featuresOf reports false if the model lacks a feature of the product.
func featuresOf(m *models.FeatureModel, product models.Product) (_ featureSet, isKnown bool) {
	selected := featureSet{}
	for _, name := range product {
		feature, isKnown := m.Lookup(name)
		if !isKnown {
			return nil, false
		}
		selected[feature] = true
	}
	return selected, true
}

// isProduct reports whether a list has just the selected features. A sample has many long ones, and most differ early.
func isProduct(m *models.FeatureModel, product models.Product, selected featureSet) bool {
	for _, name := range product {
		if feature, isKnown := m.Lookup(name); !isKnown || !selected[feature] {
			return false
		}
	}
	own, _ := featuresOf(m, product)
	return len(own) == len(selected)
}

// earlierTests returns those of a whole product.
func earlierTests(m *models.FeatureModel, product models.Product, since []EarlierProduct) (tests []plan.EarlierTest) {
	selected, _ := featuresOf(m, product)
	for _, earlier := range since {
		if isProduct(m, earlier.Product, selected) {
			for _, test := range earlier.Tests {
				tests = append(tests, plan.EarlierTest(test))
			}
		}
	}
	return tests
}
