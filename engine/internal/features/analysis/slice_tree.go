package analysis

import (
	"strconv"

	"spinal/models"
)

// An anchor is the feature of the slice that is nearest above one of the whole, or is that one itself.
type anchor struct {
	feature models.FeatureID
	// forces says that only mandatory features lie between, so that a product has both or neither.
	forces bool
}

// addTree hangs each feature below its nearest ancestor in the slice. The groups come from the root down.
func (s *slice) addTree(groups []*models.Group) {
	s.model.Tree = true
	anchors := make([]anchor, len(s.whole.Features))
	anchors[root] = anchor{feature: root, forces: true}
	type solitary struct {
		parent models.FeatureID
		kind   models.GroupKind
	}
	merged := map[solitary]int{}
	for _, g := range groups {
		above := anchors[g.Parent]
		var members []models.FeatureID
		for _, member := range g.Members {
			anchors[member] = anchor{feature: above.feature, forces: above.forces && g.Kind == models.Mandatory}
			if id, kept := s.ids[member]; kept {
				anchors[member] = anchor{feature: id, forces: true}
				members = append(members, id)
			}
		}
		s.leaveRestOf(*g, above)
		if len(members) == 0 {
			continue
		}
		part := partOf(g, members, above)
		key := solitary{part.Parent, part.Kind}
		if i, ok := merged[key]; ok {
			s.model.Groups[i].Members = append(s.model.Groups[i].Members, members...)
			continue
		}
		if part.Kind == models.Optional || part.Kind == models.Mandatory {
			merged[key] = len(s.model.Groups)
		}
		s.model.Groups = append(s.model.Groups, part)
	}
}

// partOf returns what a group says about some of its members, below the anchor of its parent.
func partOf(g *models.Group, members []models.FeatureID, above anchor) models.Group {
	part := models.Group{Parent: above.feature, Members: members, Position: g.Position}
	least, most := g.Bounds()
	// The members that are left out may make up for some of the lower bound.
	least = max(0, least-(len(g.Members)-len(members)))
	most = min(most, len(members))
	if !above.forces {
		least = 0
	}
	switch {
	case least > most || least == 0 && most == len(members):
		part.Kind = models.Optional
	case least == len(members):
		part.Kind = models.Mandatory
	case least == 1 && most == 1:
		part.Kind = models.Alternative
	case least == 1 && most == len(members):
		part.Kind = models.OrGroup
	default:
		part.Kind = models.Cardinality
		part.Min = least
		part.Max = most
	}
	return part
}

// leaveRestOf adds a group to the rest, without the bounds that its part in the slice says just as well.
// As clauses over the members alone, those would be quadratic or worse.
func (s *slice) leaveRestOf(g models.Group, above anchor) {
	var kept, hidden []models.FeatureID
	for _, member := range g.Members {
		if _, ok := s.ids[member]; ok {
			kept = append(kept, member)
		} else {
			hidden = append(hidden, member)
		}
	}
	switch least, most := g.Bounds(); {
	case least > most || g.Kind == models.Mandatory:
	case len(hidden) == 0 && above.forces:
		g.Kind = models.Optional
	case len(hidden) == 0:
		g.Kind = models.Cardinality
		g.Min = least
		g.Max = len(kept)
	case most == 1 && len(kept) > 1:
		// The kept members exclude each other in the slice, so here one new member can stand for them.
		some := s.newHiddenFeature()
		s.rest.Groups = append(s.rest.Groups, models.Group{Kind: models.OrGroup, Parent: some, Members: kept})
		g.Members = append(hidden, some)
	}
	s.rest.Groups = append(s.rest.Groups, g)
}

// newHiddenFeature adds a feature to the rest, with a name that no constraint uses.
func (s *slice) newHiddenFeature() models.FeatureID {
	for n := len(s.rest.Features); ; n++ {
		name := models.FeatureName(strconv.Itoa(n))
		if _, taken := s.rest.Lookup(name); !taken {
			id, _ := s.rest.Add(models.Feature{Name: name})
			return id
		}
	}
}
