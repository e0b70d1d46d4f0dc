package table

// This file finds the features about which a table says nothing, not even by way of the model's rules.

import (
	"slices"

	"spinal/models"
)

// lacking lists, in the order of the model, the features that are neither a heading nor a member of one.
type lacking struct {
	all []models.FeatureID
	// open has those that some product may have or not, as far as unit propagation can tell.
	open []models.FeatureID
}

func (l lacking) isOpen(id models.FeatureID) bool {
	_, found := slices.BinarySearch(l.open, id)
	return found
}

func (r *reader) lacking(products []models.Configuration) (l lacking) {
	covered := slices.Clone(r.hasColumn)
	for _, c := range r.columns {
		if c.kind == groupColumn {
			for _, id := range c.group.members {
				// A cell chooses in one group, and says nothing of optional features beside that.
				covered[id] = covered[id] || c.group.byPrefix || len(r.below[c.feature]) == 1
			}
		}
	}
	for id, isCovered := range covered {
		if !isCovered {
			l.all = append(l.all, models.FeatureID(id))
		}
	}
	if len(l.all) == 0 {
		return l
	}
	rules := newPropagator(r.model)
	isOpen := make([]bool, len(covered))
	for _, product := range products {
		if rules.propagate(product) {
			for _, id := range l.all {
				isOpen[id] = isOpen[id] || !rules.decides(id)
			}
		}
	}
	l.open = slices.DeleteFunc(slices.Clone(l.all), func(id models.FeatureID) bool { return !isOpen[id] })
	return l
}

// warnOf warns of the open features, but for abstract ones, which tools leave out on purpose.
func (r *reader) warnOf(l lacking) {
	concrete := slices.DeleteFunc(slices.Clone(l.open), func(id models.FeatureID) bool {
		return r.model.Features[id].Abstract
	})
	if len(concrete) == 0 {
		return
	}
	at := r.columns[0].place
	first := models.Quote(r.name(concrete[0]))
	if len(concrete) == 1 {
		r.warnOnce(at, "there is no %s for the feature %s", r.columnWord(), first)
		return
	}
	r.warnOnce(at, "there is no %s for %d of the model's %d features, such as %s",
		r.columnWord(), len(concrete), len(r.model.Features), first)
}
