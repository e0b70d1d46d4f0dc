package words

import "spinal/models"

// ProductWidth is the room that a product gets in a line of text.
const ProductWidth = 60

// Product writes the features of a product, as many as there is room for.
func Product(p models.Product) string {
	if len(p) == 0 {
		return "(no features)"
	}
	return List(Names(p), ",", ProductWidth)
}

// Guarding returns those features of a product that the guards of a specification or an implementation
// mention, under any spelling. As a value of --product, that is enough to name it.
func Guarding(product models.Product, spec *models.Behaviour, impl ...*models.Behaviour) models.Product {
	return among(product, spec.Features, guardsOf(append([]*models.Behaviour{spec}, impl...)...))
}

// Mentioned is like [Guarding], and also keeps the features that requirements mention.
func Mentioned(product models.Product, b *models.Behaviour) models.Product {
	guards := guardsOf(b)
	for _, r := range b.Requirements {
		guards = append(guards, r.Guard)
	}
	return among(product, b.Features, guards)
}

func guardsOf(behaviours ...*models.Behaviour) (guards []*models.Formula) {
	for _, b := range behaviours {
		for _, t := range b.Transitions {
			guards = append(guards, t.Guard)
		}
	}
	return guards
}

// among returns the features of a product that the guards mention.
func among(product models.Product, features *models.FeatureModel, guards []*models.Formula) models.Product {
	mentioned := map[models.FeatureID]bool{}
	for _, guard := range guards {
		for leaf := range guard.Leaves() {
			if id, known := features.Lookup(leaf.Feature); known {
				mentioned[id] = true
			}
		}
	}
	kept := models.Product{}
	for _, name := range product {
		if id, known := features.Lookup(name); known && mentioned[id] {
			kept = append(kept, name)
		}
	}
	return kept
}
