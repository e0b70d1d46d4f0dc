package models

import (
	"maps"
	"math/big"
	"slices"

	"spinal/internal/suggest"
)

// An AttributeName names a number that features have, such as their price. It can be any text.
type AttributeName string

// An Attribute is one number of one feature.
type Attribute struct {
	Name AttributeName
	// Value has a last decimal place. It is never changed.
	Value *big.Rat
}

// SetAttribute gives a feature an attribute, in place of any that it has of that name.
func (m *FeatureModel) SetAttribute(f FeatureID, a Attribute) {
	if m.attributes == nil {
		m.attributes = map[FeatureID][]Attribute{}
	}
	if i := slices.IndexFunc(m.attributes[f], func(old Attribute) bool { return old.Name == a.Name }); i >= 0 {
		m.attributes[f][i] = a
		return
	}
	m.attributes[f] = append(m.attributes[f], a)
}

// AttributesOf returns the attributes of a feature, in the order in which it got them.
func (m *FeatureModel) AttributesOf(f FeatureID) []Attribute { return slices.Clone(m.attributes[f]) }

// AttributeNames returns the names of the attributes that any feature has, sorted.
func (m *FeatureModel) AttributeNames() []AttributeName {
	names := map[AttributeName]bool{}
	for _, attributes := range m.attributes {
		for _, a := range attributes {
			names[a.Name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// ValuesOf returns the value of an attribute for each feature that has it. If none has, it returns an [*Error] that
// suggests the nearest name.
func (m *FeatureModel) ValuesOf(name AttributeName, at Position) (map[FeatureID]*big.Rat, error) {
	values := map[FeatureID]*big.Rat{}
	for f, attributes := range m.attributes {
		for _, a := range attributes {
			if a.Name == name {
				values[f] = a.Value
			}
		}
	}
	if len(values) > 0 {
		return values, nil
	}
	message := "no feature has a number as its attribute " + Quote(name)
	if nearest := suggest.Nearest(name, m.AttributeNames()); nearest != "" {
		message += "; did you mean " + Quote(nearest) + "?"
	}
	return nil, &Error{Position: at, Message: message}
}
