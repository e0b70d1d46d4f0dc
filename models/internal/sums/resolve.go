// Package sums gives comparisons of attributes their meaning, as linear constraints on the features.
package sums

import (
	"math/big"
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// Resolve replaces those of the leaves that stand for comparisons by what they mean in m. Nobody else may have seen
// them. Errors name the file.
func Resolve(m *models.FeatureModel, file string, leaves ...*models.Formula) (err error) {
	defer syntax.Catch(&err)
	for _, leaf := range leaves {
		if leaf.Op != models.OpFeature || leaf.Sum == nil {
			continue
		}
		r := resolver{model: m, at: models.Position{File: file, Line: int(leaf.Line), Column: int(leaf.Column)}}
		comparison := syntax.ComparisonOf(leaf.Sum)
		difference := r.valueOf(comparison.Operands[0])
		difference.add(r.valueOf(comparison.Operands[1]), big.NewRat(-1, 1))
		r.checkSize(difference)
		*leaf = named(r.compared(difference, comparison.Signs[0]), comparison.String())
	}
	return nil
}

// Qualify changes an unresolved leaf of an imported model, whose features get a prefix. Its sums stay within its root.
func Qualify(leaf *models.Formula, prefix, root models.FeatureName) {
	comparison := syntax.ComparisonOf(leaf.Sum)
	comparison.Walk(func(t *syntax.Term) {
		switch {
		case t.Feature != "":
			t.Feature = prefix + t.Feature
		case t.Kind == syntax.Total || t.Kind == syntax.Average:
			t.Feature = prefix + root
		}
	})
	*leaf = *syntax.Unresolved(comparison, models.Position{Line: int(leaf.Line), Column: int(leaf.Column)})
}

// named returns a sum with a text, which holds where f does.
func named(f *models.Formula, written string) models.Formula {
	if f.Op != models.OpSum {
		minusOne := big.NewInt(-1)
		sum := &models.Sum{Weights: []*big.Int{minusOne}, Most: minusOne}
		f = &models.Formula{Op: models.OpSum, Operands: []*models.Formula{f}, Sum: sum}
	}
	f.Sum.Text = written
	return *f
}

// A resolver works on one comparison.
type resolver struct {
	model *models.FeatureModel
	at    models.Position
}

// valueOf returns a new value. It puts the names in t as the model has them.
func (r resolver) valueOf(t *syntax.Term) *value {
	v := newValue()
	switch t.Kind {
	case syntax.Number:
		v.constant.Set(t.Number)
	case syntax.Attribute:
		feature, number := r.attribute(t)
		v.weights[feature] = new(big.Rat).Set(number)
	case syntax.Total:
		v.weights.add(r.aggregated(t, v), big.NewRat(1, 1))
	case syntax.Average:
		v.averages = []average{{of: r.aggregated(t, v), factor: big.NewRat(1, 1)}}
	case syntax.Negation:
		v.add(r.valueOf(t.Operands[0]), big.NewRat(-1, 1))
	case syntax.Sum, syntax.Relation:
		for i, operand := range t.Operands {
			factor := big.NewRat(1, 1)
			if i > 0 && t.Signs[i-1] == "-" {
				factor.Neg(factor)
			}
			v.add(r.valueOf(operand), factor)
		}
	}
	return v
}

// attribute returns the feature and the number that "Cpu.watts" means. Either name may have dots of its own.
func (r resolver) attribute(t *syntax.Term) (models.FeatureID, *big.Rat) {
	whole := string(t.Feature) + "." + string(t.Attribute)
	for dot := strings.LastIndex(whole, "."); dot >= 0; dot = strings.LastIndex(whole[:dot], ".") {
		feature, known := r.model.Lookup(models.FeatureName(whole[:dot]))
		for _, a := range r.model.AttributesOf(feature) {
			if known && string(a.Name) == whole[dot+1:] {
				t.Feature, t.Attribute = r.model.Features[feature].Name, a.Name
				return feature, a.Value
			}
		}
	}
	if _, isFeature := r.model.Lookup(models.FeatureName(whole)); isFeature {
		syntax.Fail(r.at, "%s: %s", text.Excerpt(whole), syntax.NoValues)
	}
	_, err := r.model.Resolve(t.Feature, r.at)
	syntax.Check(err)
	_, err = r.model.ValuesOf(t.Attribute, r.at)
	syntax.Check(err)
	syntax.Fail(r.at, "the feature %s has no number as its attribute %s",
		models.Quote(t.Feature), models.Quote(t.Attribute))
	return 0, nil
}

// aggregated returns the values that a sum or an average ranges over. The root of a subtree gets a weight of zero in v,
// so that the constraint mentions every feature that its text does.
func (r resolver) aggregated(t *syntax.Term, v *value) weights {
	values, err := r.model.ValuesOf(t.Attribute, r.at)
	syntax.Check(err)
	if t.Feature == "" {
		return values
	}
	root, err := r.model.Resolve(t.Feature, r.at)
	syntax.Check(err)
	t.Feature = r.model.Features[root].Name
	v.weights[root] = new(big.Rat)

	children := map[models.FeatureID][]models.FeatureID{}
	for _, g := range r.model.Groups {
		children[g.Parent] = append(children[g.Parent], g.Members...)
	}
	below := weights{}
	for open := []models.FeatureID{root}; len(open) > 0; open = append(open[1:], children[open[0]]...) {
		if number, has := values[open[0]]; has {
			below[open[0]] = number
		}
	}
	return below
}
