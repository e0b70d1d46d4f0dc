package cnf

import (
	"fmt"
	"strings"

	"spinal/models"
)

// maxListed is how many members of a group a description names.
const maxListed = 8

// Formula returns what the rule says, or nil for a group's bounds and a definition.
func (r Rule) Formula(m *models.FeatureModel) *models.Formula {
	switch r.Kind {
	case Root:
		return models.Selected(m.Features[0].Name)
	case Parent:
		return m.ClauseFormula([]int32{-variable(r.Member), variable(m.Groups[r.Index].Parent)})
	case Mandatory:
		return m.ClauseFormula([]int32{variable(r.Member), -variable(m.Groups[r.Index].Parent)})
	case Constraint:
		return m.Constraints[r.Index].Formula
	case Clause:
		left := r.Index
		for clause := range m.Clauses.All() {
			if left--; left < 0 {
				return m.ClauseFormula(clause)
			}
		}
	case Bounds, Definition:
	}
	return nil
}

// Describe returns where the rule is written and what it says. It must not be a definition.
func (r Rule) Describe(m *models.FeatureModel) (models.Position, string) {
	name := func(f models.FeatureID) string { return models.Quote(m.Features[f].Name) }
	switch r.Kind {
	case Root:
		return m.Features[0].Position, name(0) + " is the root"
	case Parent:
		return m.Features[r.Member].Position, name(r.Member) + " needs its parent " + name(m.Groups[r.Index].Parent)
	case Mandatory:
		return m.Features[r.Member].Position, name(r.Member) + " is mandatory under " + name(m.Groups[r.Index].Parent)
	case Constraint:
		return m.Constraints[r.Index].Position, r.Formula(m).String()
	case Clause:
		return models.Position{File: m.Clauses.File, Line: int(m.Clauses.Lines[r.Index])}, r.Formula(m).String()
	default:
		g := &m.Groups[r.Index]
		var members []string
		for _, member := range g.Members[:min(len(g.Members), maxListed)] {
			members = append(members, name(member))
		}
		if more := len(g.Members) - maxListed; more > 0 {
			members = append(members, fmt.Sprintf("and %d more", more))
		}
		return g.Position, fmt.Sprintf("%s has %s of %s", name(g.Parent), howMany(g), strings.Join(members, ", "))
	}
}

func howMany(g *models.Group) string {
	switch least, most := g.Bounds(); {
	case g.Kind == models.Alternative:
		return "exactly one"
	case g.Kind == models.OrGroup:
		return "at least one"
	case most == len(g.Members):
		return fmt.Sprintf("at least %d", least)
	case least == most:
		return fmt.Sprintf("exactly %d", least)
	default:
		return fmt.Sprintf("%d to %d", least, most)
	}
}
