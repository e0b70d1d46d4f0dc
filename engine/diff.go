package engine

import (
	"context"
	"fmt"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig/diagnose"
	"spinal/internal/kconfig/translate"
	"spinal/models"
)

// An EditKind says what an edit of a feature model did to its products.
type EditKind uint8

// The kinds of edit.
const (
	// EditSame neither added products nor removed any.
	EditSame EditKind = iota
	// EditSpecialisation only removed products.
	EditSpecialisation
	// EditGeneralisation only added products.
	EditGeneralisation
	// EditDifferent did both.
	EditDifferent
)

// String returns "same", "specialisation", "generalisation" or "different".
func (k EditKind) String() string {
	switch k {
	case EditSame:
		return "same"
	case EditSpecialisation:
		return "specialisation"
	case EditGeneralisation:
		return "generalisation"
	case EditDifferent:
		return "different"
	}
	return fmt.Sprintf("EditKind(%d)", uint8(k))
}

// An Edit says how a new version of a feature model differs from an old one.
type Edit struct {
	Relation EditKind
	// Added is a product that only the new version has, and Removed one that only the old has.
	// Each is nil if there is none.
	Added, Removed *ChangedProduct
	// AddedFeatures and RemovedFeatures are those, of the features compared, that only one version has.
	AddedFeatures, RemovedFeatures []models.FeatureName
	// ChangedSymbols is for two Kconfig trees. It has the symbols of both whose rules differ, whether or not that
	// changes the products, each with the position of the first line that does.
	ChangedSymbols []models.Feature
}

// A ChangedProduct is a product of just one of two versions of a model.
type ChangedProduct struct {
	// Product has all its selected features, of those that are compared.
	Product models.Product
	// Breaks is a rule of the other version that it breaks, or, without a position, says that the other
	// version lacks one of its features. It is nil if only some features are compared.
	Breaks *Reason
}

// Diff compares the products of m with those of a newer version. Features are matched by name, and one
// that a version lacks is off in it. The where constraints may name the features of either.
//
// If the versions show only some features, it compares the selections of those that either shows.
func (m *FeatureModel) Diff(
	ctx context.Context, newer *FeatureModel, where ...models.Constraint,
) (_ *Edit, err error) {
	defer halt.Catch(&err)
	halt.Progress(ctx, "comparing", 0)
	before, after := aligned(m.encoding, newer.encoding), aligned(newer.encoding, m.encoding)
	c := analysis.Compare(ctx, before, after, where)
	d := &Edit{
		Added:           changedProduct(c.Added),
		Removed:         changedProduct(c.Removed),
		AddedFeatures:   shownButLacking(c.Features, before.Model),
		RemovedFeatures: shownButLacking(c.Features, after.Model),
		ChangedSymbols:  changedSymbols(before.Model, after.Model),
	}
	switch {
	case d.Added != nil && d.Removed != nil:
		d.Relation = EditDifferent
	case d.Added != nil:
		d.Relation = EditGeneralisation
	case d.Removed != nil:
		d.Relation = EditSpecialisation
	}
	return d, nil
}

// aligned gives a Kconfig tree the features for values that another version has, so that the two can be matched by
// name.
func aligned(e, other *analysis.Encoding) *analysis.Encoding {
	if m := halt.Must(translate.Aligned(e.Model, other.Model)); m != e.Model {
		return analysis.Encode(m)
	}
	return e
}

func changedSymbols(older, newer *models.FeatureModel) (symbols []models.Feature) {
	before, after := translate.Of(older), translate.Of(newer)
	if before == nil || after == nil {
		return nil
	}
	for _, change := range diagnose.Changes(before.Tree, after.Tree) {
		symbols = append(symbols, models.Feature{Name: translate.On(change.Symbol), Position: change.Line.Position()})
	}
	return symbols
}

func changedProduct(s *analysis.Surplus) *ChangedProduct {
	if s == nil {
		return nil
	}
	return &ChangedProduct{Product: s.Product, Breaks: (*Reason)(s.Breaks)}
}

// shownButLacking returns the features that all shows and that m does not have by that very name.
func shownButLacking(all, m *models.FeatureModel) (names []models.FeatureName) {
	for _, f := range all.Shown() {
		name := all.Features[f].Name
		if id, known := m.Lookup(name); !known || m.Features[id].Name != name {
			names = append(names, name)
		}
	}
	return names
}
