package analysis

import (
	"slices"

	"spinal/models"
)

// The clauses of a wide group are an adder, from which hidden members are very hard to eliminate. But a hidden member
// on which nothing else depends is free to make up the number, so it can leave the group and lower its bound. Of 300
// members from which 100 to 200 are chosen, 250 shown ones need 50 to 200, and 50 shown ones are optional.

// loosened returns an encoding with the same features and selections, in which such members have left their groups.
// Its solutions need not be products of e.
func (e *Encoding) loosened() *Encoding {
	if len(e.sums) == 0 || !e.Model.Projected() {
		return e
	}
	groups, isTree := GroupsFromRoot(e.Model)
	if !isTree {
		return e
	}
	tied := e.tied(groups)
	m := *e.Model
	m.Groups = nil
	for _, g := range e.Model.Groups {
		least, most := g.Bounds()
		free := slices.DeleteFunc(slices.Clone(g.Members), func(f models.FeatureID) bool { return tied[f] })
		if g.Kind != models.Cardinality || least > most || len(free) == 0 {
			m.Groups = append(m.Groups, g)
			continue
		}
		m.Groups = append(m.Groups, models.Group{Kind: models.Optional, Parent: g.Parent, Members: free})
		g.Members = membersAmong(g, tied)
		g.Min = max(0, least-len(free))
		if len(g.Members) > 0 {
			m.Groups = append(m.Groups, g)
		}
	}
	return Encode(&m).Given(e.given...)
}

// tied tells, by feature, whether it or one below it is shown, is mentioned by a constraint, or has a group that
// cannot be satisfied. The groups come from the root down.
func (e *Encoding) tied(groups []*models.Group) []bool {
	tied := e.mentioned()
	for _, f := range e.Model.Shown() {
		tied[f] = true
	}
	for _, g := range slices.Backward(groups) {
		if least, most := g.Bounds(); least > most || len(membersAmong(*g, tied)) > 0 {
			tied[g.Parent] = true
		}
	}
	return tied
}
