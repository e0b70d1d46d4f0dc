package analysis

import (
	"context"
	"slices"

	"spinal/engine/internal/features/eliminate"
	"spinal/engine/internal/features/entail"
	"spinal/models"
	"spinal/sat"
)

// FlatSlice returns a model of clauses alone, over just the shown features, whose products are their
// selections.
func (e *Encoding) FlatSlice(ctx context.Context) *models.FeatureModel {
	e = e.loosened()
	s := e.newSlice(e.Model.Shown())
	s.addClauses(eliminate.Project(ctx, e.Clauses, e.isShown()))
	return s.withoutRedundant(ctx)
}

// Slice is like FlatSlice, but keeps what it can of the tree, and of the constraints that mention only
// shown features. The root stays even if it is not shown, and is then abstract.
func (e *Encoding) Slice(ctx context.Context) *models.FeatureModel {
	e = e.loosened()
	features := e.Model.Shown()
	groups, isTree := GroupsFromRoot(e.Model)
	addsRoot := isTree && !slices.Contains(features, root)
	if addsRoot {
		features = slices.Insert(features, 0, root)
	}
	s := e.newSlice(features)
	if addsRoot {
		s.model.Features[root].Abstract = true
	}
	s.rest = e.Model.WithFeaturesOf(&models.FeatureModel{})
	s.rest.Tree = e.Model.Tree
	s.rest.Clauses = e.Model.Clauses
	if isTree {
		s.addTree(groups)
	} else {
		s.rest.Groups = e.Model.Groups
	}
	s.addConstraints(slices.Concat(e.Model.Constraints, e.given))

	rest := Clauses(s.rest)
	kept := make([]bool, rest.Vars)
	for _, f := range features {
		kept[f] = true
	}
	s.addClauses(eliminate.Project(ctx, rest, kept))
	s.shortenClauses(ctx)
	return s.withoutRedundant(ctx)
}

// A slice is a model over some features of a whole one. Each of its rules follows from that.
type slice struct {
	whole, model *models.FeatureModel
	ids          map[models.FeatureID]models.FeatureID // from the whole to the slice
	// rest is the whole without the rules that the slice has taken over, and numbers its features alike.
	// Those rules mention no hidden feature, so they have no part in eliminating one.
	rest *models.FeatureModel
}

func (e *Encoding) newSlice(features []models.FeatureID) *slice {
	s := &slice{whole: e.Model, model: &models.FeatureModel{}, ids: map[models.FeatureID]models.FeatureID{}}
	for _, f := range features {
		s.ids[f], _ = s.model.Add(e.Model.Features[f])
		for _, a := range e.Model.AttributesOf(f) {
			s.model.SetAttribute(s.ids[f], a)
		}
	}
	return s
}

// addConstraints adds those of the constraints that mention only features of the slice, and leaves the others.
func (s *slice) addConstraints(constraints []models.Constraint) {
	for _, c := range constraints {
		isWithin := true
		for leaf := range c.Formula.Leaves() {
			f, _ := s.whole.Lookup(leaf.Feature) // it has been encoded, so it is known
			id, kept := s.ids[f]
			isWithin = isWithin && kept
			if kept && leaf.Feature != s.whole.Features[f].Name {
				s.model.AddAlias(leaf.Feature, id)
			}
		}
		if isWithin {
			s.model.Constraints = append(s.model.Constraints, c)
		} else {
			s.rest.Constraints = append(s.rest.Constraints, c)
		}
	}
}

// addClauses adds clauses over features of the slice, which have the numbers of the whole.
func (s *slice) addClauses(f *sat.CNF) {
	var numbers []int32
	for clause := range f.Clauses() {
		numbers = numbers[:0]
		for _, l := range clause {
			numbers = append(numbers, number(s.ids[models.FeatureID(l.Var())], l.Positive()))
		}
		appendClause(&s.model.Clauses, numbers)
	}
}

// shortenClauses drops the literals that the tree and the constraints make needless.
func (s *slice) shortenClauses(ctx context.Context) {
	f := Clauses(s.model)
	shortened := entail.Shortened(ctx, f, f.Len()-len(s.model.Clauses.Lines))
	s.model.Clauses = models.Clauses{}
	var numbers []int32
	for clause := range shortened.Clauses() {
		numbers = numbers[:0]
		for _, l := range clause {
			numbers = append(numbers, number(models.FeatureID(l.Var()), l.Positive()))
		}
		appendClause(&s.model.Clauses, numbers)
	}
}

// number returns the literal of [models.Clauses] which says whether a feature is selected.
func number(f models.FeatureID, selected bool) int32 {
	if selected {
		return int32(f) + 1
	}
	return -int32(f) - 1
}

// appendClause adds a clause that stands on no line.
func appendClause(clauses *models.Clauses, clause []int32) {
	clauses.Literals = append(append(clauses.Literals, clause...), 0)
	clauses.Lines = append(clauses.Lines, 0)
}

// withoutRedundant returns the model without the constraints and clauses that add nothing.
func (s *slice) withoutRedundant(ctx context.Context) *models.FeatureModel {
	needlessConstraints, needlessClauses := Encode(s.model).redundant(ctx)
	lean := *s.model
	lean.Constraints = nil
	lean.Clauses = models.Clauses{}
	for i, c := range s.model.Constraints {
		if !needlessConstraints[i] {
			lean.Constraints = append(lean.Constraints, c)
		}
	}
	for i, clause := range slices.Collect(s.model.Clauses.All()) {
		if !needlessClauses[i] {
			appendClause(&lean.Clauses, clause)
		}
	}
	return &lean
}
