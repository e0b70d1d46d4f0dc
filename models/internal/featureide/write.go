package featureide

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
	"unicode"

	"spinal/models"
	"spinal/models/internal/build"
)

type writer struct {
	bytes.Buffer
	*tree
	attributeTypes map[models.AttributeName]attributeType
}

// Write returns the model as FeatureIDE XML with the same number of products. XML cannot hold most
// control characters, so names with one are changed, with a warning. The constraints of m must name only its
// features.
func Write(m *models.FeatureModel, warn build.Warner) []byte {
	w := &writer{tree: newTree(m, warn), attributeTypes: attributeTypesOf(m)}
	constraints := w.stateSums()
	top := "featureModel"
	if len(w.attributeTypes) > 0 {
		top = "extendedFeatureModel"
	}
	w.WriteString(xml.Header + "<" + top + ">\n\t<struct>\n")
	const rootDepth = 2
	w.feature(w.root, rootDepth)
	w.WriteString("\t</struct>\n\t<constraints>\n")
	for _, rule := range w.groupRules {
		w.rule(rule)
	}
	for _, c := range constraints {
		w.rule(w.formula(c.Formula))
	}
	for clause := range m.Clauses.All() {
		w.rule(w.clause(clause, func(variable int32) *node { return w.nodes[variable-1] }))
	}
	w.WriteString("\t</constraints>\n</" + top + ">\n")
	return w.Bytes()
}

// spellable replaces the characters that XML 1.0 forbids.
func spellable(name models.FeatureName) string {
	return strings.Map(func(r rune) rune {
		isControl := r < ' ' && r != '\t' && r != '\n' && r != '\r'
		if isControl || r == '\uFFFE' || r == '\uFFFF' {
			return '_'
		}
		return r
	}, strings.ToValidUTF8(string(name), string(unicode.ReplacementChar)))
}

func (w *writer) feature(n *node, depth int) {
	indent := strings.Repeat("\t", depth)
	tag := n.tag()
	w.WriteString(indent + "<" + tag)
	w.flag("abstract", n.abstract)
	w.flag("hidden", n.auxiliary)
	w.flag("mandatory", n.mandatory)
	fmt.Fprintf(w, ` name="%s"`, n.name)
	if len(n.children) == 0 && len(n.attributes) == 0 {
		w.WriteString("/>\n")
		return
	}
	w.WriteString(">\n")
	for _, a := range n.attributes {
		w.attribute(a, indent+"\t")
	}
	for _, child := range n.children {
		w.feature(child, depth+1)
	}
	w.WriteString(indent + "</" + tag + ">\n")
}

func (w *writer) flag(attribute string, isSet bool) {
	if isSet {
		w.WriteString(" " + attribute + `="true"`)
	}
}

func (w *writer) rule(e expression) {
	w.WriteString("\t\t<rule>")
	w.expression(e)
	w.WriteString("</rule>\n")
}

func (w *writer) expression(e expression) {
	w.WriteString("<" + e.tag + ">" + e.name)
	for _, operand := range e.operands {
		w.expression(operand)
	}
	w.WriteString("</" + e.tag + ">")
}
