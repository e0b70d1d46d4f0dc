package sets

import (
	"slices"

	"spinal/models"
)

// Guarding returns the features of m that the guards of the behaviours mention. Features that share
// a guard stay close together, which is what keeps BDDs small. Later ones come first: a set that is
// carried along a path then meets each new guard at its root, where that costs least.
func Guarding(m *models.FeatureModel, behaviours ...*models.Behaviour) []models.FeatureID {
	o := &ordering{guardsOf: map[models.FeatureID][]int{}, placed: make([]bool, len(m.Features))}
	for _, b := range behaviours {
		for _, t := range b.Transitions {
			o.addGuard(m, t.Guard)
		}
	}
	next := 0 // the features before this have had their neighbours placed
	for guard := range o.guards {
		o.place(guard)
		for next < len(o.order) {
			o.placeNeighbours(o.order[next])
			next++
		}
	}
	slices.Reverse(o.order)
	return o.order
}

// maxTie is the longest guard that draws its features together.
const maxTie = 8

// An ordering is a breadth-first search over features, which are neighbours if they share a guard.
type ordering struct {
	guards   [][]models.FeatureID // the features of each guard, until it is placed
	guardsOf map[models.FeatureID][]int
	placed   []bool // by feature: it is in order
	order    []models.FeatureID
}

func (o *ordering) addGuard(m *models.FeatureModel, guard *models.Formula) {
	var features []models.FeatureID
	for leaf := range guard.Leaves() {
		f, _ := m.Lookup(leaf.Feature)
		features = append(features, f)
		o.guardsOf[f] = append(o.guardsOf[f], len(o.guards))
	}
	o.guards = append(o.guards, features)
}

// place adds the features of a guard to the order, unless they are in it.
func (o *ordering) place(guard int) {
	for _, f := range o.guards[guard] {
		if !o.placed[f] {
			o.placed[f] = true
			o.order = append(o.order, f)
		}
	}
	o.guards[guard] = nil
}

// placeNeighbours places the guards of f. Short ones go first, since they tie their features more tightly.
func (o *ordering) placeNeighbours(f models.FeatureID) {
	near := o.guardsOf[f]
	slices.SortStableFunc(near, func(a, b int) int { return len(o.guards[a]) - len(o.guards[b]) })
	for _, guard := range near {
		if len(o.guards[guard]) <= maxTie {
			o.place(guard)
		}
	}
}
