package models

import (
	"math/big"
	"unicode/utf8"

	"spinal/internal/decimal"
	"spinal/models/internal/limit"
)

// A FeatureModelBuilder makes a [FeatureModel] in code, with the invariants of one that is read from
// a file. The model is either a tree, which grows from its root downwards, or a list of free features.
// Mistakes are kept until [FeatureModelBuilder.Build] returns them. The zero value is ready to use.
type FeatureModelBuilder struct {
	model    FeatureModel
	mistakes mistakes
	depths   []int // of each feature below the root
}

// Root starts a tree with the feature that every product has.
func (b *FeatureModelBuilder) Root(name FeatureName) {
	if len(b.model.Features) > 0 {
		b.mistakes.addf(Position{}, "the root %s must be the model's first feature", Quote(name))
	}
	b.model.Tree = true
	b.add(name, 0)
}

// Free adds features to a model without a tree. Only constraints restrict them.
func (b *FeatureModelBuilder) Free(names ...FeatureName) {
	for _, name := range names {
		if b.model.Tree {
			b.mistakes.addf(Position{}, "the model has a tree, so the feature %s must be in a group", Quote(name))
		}
		b.add(name, 0)
	}
}

// Group adds new features as children of one that the tree has already. A parent may have several
// groups. For the kind [Cardinality], use [FeatureModelBuilder.Cardinality].
func (b *FeatureModelBuilder) Group(parent FeatureName, kind GroupKind, members ...FeatureName) {
	if kind >= Cardinality {
		b.mistakes.addf(Position{}, "the group below %s must be Optional, Mandatory, OrGroup or Alternative, "+
			"or get its bounds from Cardinality", Quote(parent))
	}
	b.group(Group{Kind: kind}, parent, members)
}

// Cardinality is like Group, for members of which a product with the parent has from least to most.
func (b *FeatureModelBuilder) Cardinality(parent FeatureName, least, most int, members ...FeatureName) {
	if least < 0 || least > most {
		b.mistakes.addf(Position{}, "the group below %s asks for at least %d members and at most %d",
			Quote(parent), least, most)
	}
	// No group is larger than the limit, so a bound beyond it means the same as the limit.
	g := Group{Kind: Cardinality, Min: min(least, limit.Features), Max: min(most, limit.Features)}
	b.group(g, parent, members)
}

// Attribute gives a feature that has been added a number, such as its price. A constraint on such numbers comes from
// ParseFormulaOn of package format, once the model is built.
func (b *FeatureModelBuilder) Attribute(feature FeatureName, name AttributeName, value *big.Rat) {
	id, err := b.model.Resolve(feature, Position{})
	switch {
	case err != nil:
		b.mistakes.add(err)
	case value == nil || !decimal.IsExact(value):
		b.mistakes.addf(Position{}, "the attribute %s of %s must be a decimal number", Quote(name), Quote(feature))
	default:
		b.model.SetAttribute(id, Attribute{Name: name, Value: new(big.Rat).Set(value)})
	}
}

// Constrain adds a constraint. It may name features that are added later.
func (b *FeatureModelBuilder) Constrain(f *Formula) {
	if b.mistakes.checkConstraint(f) {
		b.model.Constraints = append(b.model.Constraints, Constraint{Formula: f})
	}
}

// Build returns the model or its first few mistakes, each an [*Error], and empties the builder.
func (b *FeatureModelBuilder) Build() (*FeatureModel, error) {
	defer func() { *b = FeatureModelBuilder{} }()
	model := b.model
	b.mistakes.add(model.Check(model.Constraints...))
	if err := b.mistakes.err(); err != nil {
		return nil, err
	}
	return &model, nil
}

// group adds g. Its parent is an old feature and its members are new ones, so the groups form a tree.
// The members are added even after a mistake, which would otherwise cause one more wherever they are used.
func (b *FeatureModelBuilder) group(g Group, parent FeatureName, members []FeatureName) {
	depth := 1
	if b.model.Tree {
		id, err := b.model.Resolve(parent, Position{})
		b.mistakes.add(err)
		g.Parent = id
		depth += b.depths[id]
	} else {
		b.mistakes.addf(Position{}, "the group below %s needs a tree: start the model with Root", Quote(parent))
	}
	if len(members) == 0 {
		b.mistakes.addf(Position{}, "the group below %s has no members", Quote(parent))
	}
	if depth > limit.TreeDepth {
		b.mistakes.addf(Position{}, "the tree is deeper than the limit of %d levels", limit.TreeDepth)
	}
	for _, name := range members {
		g.Members = append(g.Members, b.add(name, depth))
	}
	b.model.Groups = append(b.model.Groups, g)
}

// add adds a feature whose name must be new.
func (b *FeatureModelBuilder) add(name FeatureName, depth int) FeatureID {
	id, added := b.model.Add(Feature{Name: name})
	if !added {
		b.mistakes.addf(Position{}, "the feature %s is declared twice", Quote(name))
		return id
	}
	b.depths = append(b.depths, depth)
	if !utf8.ValidString(string(name)) {
		b.mistakes.addf(Position{}, "the name of the feature %s is not UTF-8", Quote(name))
	}
	if id == limit.Features {
		b.mistakes.addf(Position{}, "the model has more than the limit of %d features", limit.Features)
	}
	return id
}
