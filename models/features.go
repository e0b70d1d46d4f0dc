package models

import (
	"errors"
	"iter"
	"maps"
	"slices"

	"spinal/models/internal/limit"
)

// A FeatureID is an index into [FeatureModel.Features].
type FeatureID int32

// A FeatureModel says which selections of features are valid products: those that have the root, if
// there is a tree, and keep to every group, constraint and clause.
type FeatureModel struct {
	// Features lists the features in the order of their file. Only [FeatureModel.Add] adds to it.
	Features []Feature
	// Tree is true if Features[0] is the root and every other feature is in exactly one group.
	Tree        bool
	Groups      []Group
	Constraints []Constraint
	Clauses     Clauses
	// Kconfig is the tree that the model was made from, or nil.
	Kconfig Kconfig
	// HasDefaults marks the model of a CMake cache, where [Feature.OnByDefault] gives each feature a value.
	HasDefaults bool

	index map[FeatureName]FeatureID
	// aliases has the features that each further spelling may mean: one, or the first two.
	aliases map[FeatureName][]FeatureID
	// shown has the features that the model looks at, in order. It is nil if that is all of them.
	shown      []FeatureID
	attributes map[FeatureID][]Attribute
}

// A Feature is one thing that a product has or lacks.
type Feature struct {
	Name FeatureName
	// Abstract marks a feature that only gives the model structure, or a DIMACS variable marked $.
	Abstract bool
	// OnByDefault marks an option that is on in its CMake cache. It stays on where only other features are looked at.
	OnByDefault bool
	Position    Position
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
	n := len(g.Members)
	switch g.Kind {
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

// LooksOptional reports whether the group, as it is declared, seems to leave its members a choice:
// it is not mandatory, and not an or- or alternative group of one.
func (g *Group) LooksOptional() bool {
	switch g.Kind {
	case Mandatory:
		return false
	case OrGroup, Alternative:
		return len(g.Members) > 1
	default:
		return true
	}
}

// A Constraint is a formula that every product satisfies.
type Constraint struct {
	Formula  *Formula
	Position Position
	// Text, unless it is empty, stands for the formula in explanations.
	Text string
}

// Clauses holds the clauses of a DIMACS or SXFM file, which are too many to keep as formulas.
type Clauses struct {
	// Literals has the clauses one after another, each ended by 0. As in DIMACS, n says that
	// Features[n-1] is selected and -n that it is not.
	Literals []int32
	// Lines has the line of File on which each clause starts.
	Lines []int32
	File  string
}

// All yields each clause, without its 0.
func (c *Clauses) All() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		start := 0
		for i, l := range c.Literals {
			if l != 0 {
				continue
			}
			if !yield(c.Literals[start:i]) {
				return
			}
			start = i + 1
		}
	}
}

// ClauseFormula returns one of the model's clauses as a formula.
func (m *FeatureModel) ClauseFormula(clause []int32) *Formula {
	literals := make([]*Formula, len(clause))
	for i, l := range clause {
		variable := max(l, -l)
		literals[i] = Selected(m.Features[variable-1].Name)
		if l < 0 {
			literals[i] = Not(literals[i])
		}
	}
	return Or(literals...)
}

// Grow makes room for n features in a model that has none yet.
func (m *FeatureModel) Grow(n int) {
	if len(m.Features) == 0 {
		m.Features = make([]Feature, 0, n)
		m.index = make(map[FeatureName]FeatureID, n)
	}
}

// Add adds a feature. If one has its name already, it returns that one and false.
func (m *FeatureModel) Add(f Feature) (FeatureID, bool) {
	if id, taken := m.index[f.Name]; taken {
		return id, false
	}
	if m.index == nil {
		m.Grow(0)
	}
	id := FeatureID(len(m.Features))
	m.Features = append(m.Features, f)
	m.index[f.Name] = id
	return id, true
}

// AddAlias makes [FeatureModel.Lookup] take another spelling for a feature. A feature's own name goes
// before any alias, and an alias of several features means none of them.
func (m *FeatureModel) AddAlias(alias FeatureName, id FeatureID) {
	if m.aliases == nil {
		m.aliases = map[FeatureName][]FeatureID{}
	}
	if meant := m.aliases[alias]; len(meant) < 2 && !slices.Contains(meant, id) {
		m.aliases[alias] = append(meant, id)
	}
}

// Aliases returns the further spellings that [FeatureModel.Lookup] takes for each feature that has any, in order.
func (m *FeatureModel) Aliases() map[FeatureID][]FeatureName {
	aliases := map[FeatureID][]FeatureName{}
	for _, alias := range slices.Sorted(maps.Keys(m.aliases)) {
		if id, ok := m.Lookup(alias); ok && m.Features[id].Name != alias {
			aliases[id] = append(aliases[id], alias)
		}
	}
	return aliases
}

// With returns the model with further constraints. The two share their features.
func (m *FeatureModel) With(constraints ...Constraint) *FeatureModel {
	narrowed := *m
	narrowed.Constraints = append(slices.Clip(m.Constraints), constraints...)
	return &narrowed
}

// WithFeaturesOf returns a model without rules that has the features of m, and then those of the other
// that it lacks, with the aliases and attributes of both. Where both have a value, it is that of the other.
// It shows the features that either of them shows.
func (m *FeatureModel) WithFeaturesOf(other *FeatureModel) *FeatureModel {
	union := &FeatureModel{}
	union.Grow(len(m.Features))
	shown := []FeatureID{}
	for _, part := range []*FeatureModel{m, other} {
		ids := make([]FeatureID, len(part.Features))
		for i, f := range part.Features {
			ids[i], _ = union.Add(f)
		}
		for _, f := range part.Shown() {
			shown = append(shown, ids[f])
		}
		for f, attributes := range part.attributes {
			for _, a := range attributes {
				union.SetAttribute(ids[f], a)
			}
		}
		for alias, meant := range part.aliases {
			for _, f := range meant {
				union.AddAlias(alias, ids[f])
			}
		}
	}
	return union.showing(shown)
}

// Lookup returns the feature with the given name or alias. Two names may thus mean one feature, so
// compare features by their [FeatureID].
func (m *FeatureModel) Lookup(name FeatureName) (FeatureID, bool) {
	if id, ok := m.index[name]; ok {
		return id, true
	}
	if meant := m.aliases[name]; len(meant) == 1 {
		return meant[0], true
	}
	return 0, false
}

// Resolve is like Lookup, but returns an [*Error] that suggests the nearest name.
func (m *FeatureModel) Resolve(name FeatureName, at Position) (FeatureID, error) {
	if id, ok := m.Lookup(name); ok {
		return id, nil
	}
	if meant := m.aliases[name]; len(meant) > 1 {
		return 0, at.Errorf("the name %s could mean %s or %s; write it in full",
			Quote(name), Quote(m.Features[meant[0]].Name), Quote(m.Features[meant[1]].Name))
	}
	// A misspelt alias is nearer to the alias than to the name.
	known := slices.Clip(m.Features)
	for _, alias := range slices.Sorted(maps.Keys(m.aliases)) {
		known = append(known, Feature{Name: alias})
	}
	return 0, &Error{Position: at, Message: unknownFeature(name, known)}
}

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
				at.Line = int(leaf.Line)
				at.Column = int(leaf.Column)
			}
			_, err := m.Resolve(leaf.Feature, at)
			errs = append(errs, err)
			// In a model without features, every further error would say the same.
			if len(errs) == limit.Errors || len(m.Features) == 0 {
				return errors.Join(errs...)
			}
		}
	}
	return errors.Join(errs...)
}
