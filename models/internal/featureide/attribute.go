package featureide

import (
	"fmt"
	"strings"

	"spinal/internal/decimal"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

// An extended feature model has elements such as <attribute name="price" type="long" value="10"/> in its features.
// Below a feature whose attribute is recursive, they have only a name and a value.

// An attributeType is the type of an <attribute>, or empty if it has none.
type attributeType string

const (
	longType   attributeType = "long"
	doubleType attributeType = "double"
)

// A writtenAttribute is an <attribute> that has a value.
type writtenAttribute struct {
	feature models.FeatureID
	name    models.AttributeName
	kind    attributeType
	value   string
	at      models.Position
}

// attribute reads an <attribute> of a feature.
func (r *reader) attribute(feature models.FeatureID) {
	name, _, _ := r.Attribute("name")
	kind, _, _ := r.Attribute("type")
	value, _, _ := r.Attribute("value")
	a := writtenAttribute{
		feature: feature,
		name:    models.AttributeName(name),
		kind:    attributeType(strings.ToLower(kind)),
		value:   strings.TrimSpace(value),
		at:      r.Position(),
	}
	if a.kind != "" {
		r.attributeTypes[a.name] = a.kind
	}
	if a.value != "" {
		r.attributes = append(r.attributes, a)
	}
	r.Skip()
}

// keepNumbers gives the features those of their attributes that are numbers.
func (r *reader) keepNumbers() {
	var all []build.Attribute
	for _, a := range r.attributes {
		if a.kind == "" {
			a.kind = r.attributeTypes[a.name]
		}
		isNumeric := a.kind == longType || a.kind == doubleType
		read := build.Attribute{Feature: a.feature, Name: a.name, At: a.at}
		switch number, isNumber := decimal.Parse(a.value); {
		case isNumber && (isNumeric || a.kind == ""):
			read.Number = number
		case isNumeric:
			r.file.Warnf(a.at, "%s is no decimal number, so the attribute is ignored", text.Excerpt(a.value))
			continue
		}
		all = append(all, read)
	}
	build.SetAttributes(&r.tree.Model, all, r.file)
	build.WarnOfNonNumbers(&r.tree.Model, all, r.file)
}

// attributeTypesOf gives each attribute one type, since FeatureIDE adds up only those of the same.
func attributeTypesOf(m *models.FeatureModel) map[models.AttributeName]attributeType {
	types := map[models.AttributeName]attributeType{}
	for f := range m.Features {
		for _, a := range m.AttributesOf(models.FeatureID(f)) {
			if types[a.Name] != doubleType && a.Value.IsInt() && a.Value.Num().IsInt64() {
				types[a.Name] = longType
			} else {
				types[a.Name] = doubleType
			}
		}
	}
	return types
}

func (w *writer) attribute(a models.Attribute, indent string) {
	name := escape(models.FeatureName(spellable(models.FeatureName(a.Name))))
	fmt.Fprintf(w, `%s<attribute name="%s" type="%s" value="%s"/>`+"\n",
		indent, name, w.attributeTypes[a.Name], decimal.String(a.Value))
}
