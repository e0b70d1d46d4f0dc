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
			if left == 0 {
				return m.ClauseFormula(clause)
			}
			left--
		}
	case Bounds, Definition:
	}
	return nil
}

// Describe returns where the rule is written and what it says. It must not be a definition.
func (r Rule) Describe(m *models.FeatureModel) (models.Position, string) {
	switch r.Kind {
	case Root:
		return m.Features[0].Position, quoted(m, 0) + " is the root"
	case Parent:
		parent := m.Groups[r.Index].Parent
		return m.Features[r.Member].Position, quoted(m, r.Member) + " needs its parent " + quoted(m, parent)
	case Mandatory:
		parent := m.Groups[r.Index].Parent
		return m.Features[r.Member].Position, quoted(m, r.Member) + " is mandatory under " + quoted(m, parent)
	case Constraint:
		c := m.Constraints[r.Index]
		if c.Text == "" {
			return c.Position, c.Formula.String()
		}
		return c.Position, c.Text
	case Clause:
		return models.Position{File: m.Clauses.File, Line: int(m.Clauses.Lines[r.Index])}, r.Formula(m).String()
	default:
		g := &m.Groups[r.Index]
		return g.Position, fmt.Sprintf("%s has %s of %s", quoted(m, g.Parent), howMany(g), listMembers(m, g))
	}
}

func quoted(m *models.FeatureModel, f models.FeatureID) string {
	return models.Quote(m.Features[f].Name)
}

func listMembers(m *models.FeatureModel, g *models.Group) string {
	var names []string
	for _, member := range g.Members[:min(len(g.Members), maxListed)] {
		names = append(names, quoted(m, member))
	}
	if more := len(g.Members) - maxListed; more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(names, ", ")
}

func howMany(g *models.Group) string {
	least, most := g.Bounds()
	switch {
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
