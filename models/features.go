package models

import (
	"errors"
	"sync"
)

// A FeatureID is an index into [FeatureModel.Features].
type FeatureID int32

// A FeatureModel says which selections of features are valid products: those that have the root, if
// there is a tree, and keep to every group, constraint and clause.
type FeatureModel struct {
	// Features lists the features in the order of their file. Their names are distinct.
	// Nothing may be added once Lookup or Resolve has been called.
	Features []Feature
	// Tree is true if Features[0] is the root and every other feature is in exactly one group.
	Tree        bool
	Groups      []Group
	Constraints []Constraint
	Clauses     Clauses

	indexed sync.Once
	index   map[FeatureName]FeatureID
}

// A Feature is one thing that a product has or lacks.
type Feature struct {
	Name     FeatureName
	Abstract bool
	Position Position
}

// A GroupKind says how many members of a [Group] a product with the parent has.
type GroupKind uint8

// The kinds of group.
const (
	Optional    GroupKind = iota // any number
	Mandatory                    // all
	OrGroup                      // at least one
	Alternative                  // exactly one
	Cardinality                  // from Min to Max
)

// A Group is some children of one feature. No product has a member without the parent.
type Group struct {
	Kind     GroupKind
	Parent   FeatureID
	Members  []FeatureID
	Min, Max int // for Cardinality only
	Position Position
}

// Bounds returns the least and the greatest number of members that a product with the parent has.
func (g *Group) Bounds() (least, most int) {
	switch n := len(g.Members); g.Kind {
	case Optional:
		return 0, n
	case Mandatory:
		return n, n
	case OrGroup:
		return 1, n
	case Alternative:
		return 1, 1
	default:
		return g.Min, min(g.Max, n)
	}
}

// A Constraint is a formula that every product satisfies.
type Constraint struct {
	Formula  *Formula
	Position Position
}

// Clauses holds the clauses of a DIMACS file, which are too many to keep as formulas.
type Clauses struct {
	// Literals has the clauses one after another, each ended by 0. As in DIMACS, n says that
	// Features[n-1] is selected and -n that it is not.
	Literals []int32
	// Lines has the line of File on which each clause starts.
	Lines []int32
	File  string
}

// Lookup returns the feature with the given name.
func (m *FeatureModel) Lookup(name FeatureName) (FeatureID, bool) {
	m.indexed.Do(func() {
		m.index = make(map[FeatureName]FeatureID, len(m.Features))
		for id, f := range m.Features {
			m.index[f.Name] = FeatureID(id)
		}
	})
	id, ok := m.index[name]
	return id, ok
}

// Resolve is like Lookup, but returns an [*Error] that suggests the nearest name.
func (m *FeatureModel) Resolve(name FeatureName, at Position) (FeatureID, error) {
	id, ok := m.Lookup(name)
	if !ok {
		return 0, &Error{Position: at, Message: unknownFeature(name, m.Features)}
	}
	return id, nil
}

// maxErrors is how many mistakes are reported in one run: about a screenful.
const maxErrors = 10

// Check returns an error for each feature that the constraints mention and m lacks, up to ten.
func (m *FeatureModel) Check(constraints ...Constraint) error {
	var errs []error
	reported := map[FeatureName]bool{}
	for _, c := range constraints {
		for leaf := range c.Formula.Leaves() {
			if _, ok := m.Lookup(leaf.Feature); ok || reported[leaf.Feature] {
				continue
			}
			reported[leaf.Feature] = true
			at := c.Position
			if leaf.Line > 0 {
				at.Line, at.Column = int(leaf.Line), int(leaf.Column)
			}
			_, err := m.Resolve(leaf.Feature, at)
			if errs = append(errs, err); len(errs) == maxErrors {
				return errors.Join(errs...)
			}
		}
	}
	return errors.Join(errs...)
}
