package uvl

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"spinal/internal/decimal"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
)

// keywords are the words that need quotes to be names.
var keywords = strings.Fields(`include features imports namespace as constraint constraints cardinality
	String Boolean Integer Real len sum avg floor ceil Type Arithmetic
	or alternative optional mandatory true false`)

// signs has what stands between the operands of each operator.
var signs = [...]string{
	models.OpAnd:     " & ",
	models.OpXor:     " <=> !",
	models.OpOr:      " | ",
	models.OpImplies: " => ",
	models.OpIff:     " <=> ",
}

type writer struct {
	bytes.Buffer
	model  *models.FeatureModel
	names  []string // by feature, as written
	root   string
	groups [][]*models.Group // by parent
	// attributes has the names of the attributes, as they are written.
	attributes map[models.AttributeName]string
}

// Write returns the model as UVL. One without a tree gets a new root, with every feature optional
// below it. UVL cannot spell an empty name, or a quote or line end in one, so those are changed, with a warning.
// It is an error if a sum has a text that is no comparison.
func Write(m *models.FeatureModel, warn build.Warner) (_ []byte, err error) {
	defer syntax.Catch(&err)
	warnOfDots(m, warn)
	w := &writer{model: m, groups: make([][]*models.Group, len(m.Features))}
	names := build.Renamer{Model: m, Warn: warn}
	for _, f := range m.Features {
		w.names = append(w.names, spell(names.Spell(f, spellable(f.Name))))
	}
	w.nameAttributes(warn)
	for i := range m.Groups {
		g := &m.Groups[i]
		w.groups[g.Parent] = append(w.groups[g.Parent], g)
	}
	w.WriteString("features\n")
	if m.Tree {
		w.root = w.names[0]
		w.feature(0, 1)
	} else {
		w.flat(spell(names.Fresh("Root")))
	}
	if len(m.Constraints)+len(m.Clauses.Lines) > 0 {
		w.WriteString("\nconstraints\n")
	}
	for _, c := range m.Constraints {
		w.constraint(c.Formula)
	}
	for clause := range m.Clauses.All() {
		w.constraint(m.ClauseFormula(clause))
	}
	return w.Bytes(), nil
}

// warnOfDots warns once of the names with a dot, which the reference grammar keeps for imports. They are
// written as they are, since products and guards go by them.
func warnOfDots(m *models.FeatureModel, warn build.Warner) {
	var dotted []models.Feature
	for _, f := range m.Features {
		if strings.Contains(string(f.Name), ".") {
			dotted = append(dotted, f)
		}
	}
	if len(dotted) == 0 {
		return
	}
	others := ""
	if len(dotted) > 1 {
		others = fmt.Sprintf(" (%d names have one)", len(dotted))
	}
	warn.Warnf(dotted[0].Position,
		"the name %s has a dot%s, so the reference UVL parser and FeatureIDE will not read the file; spinal does",
		models.Quote(dotted[0].Name), others)
}

// spellable replaces the characters that no name can have.
func spellable[Name ~string](name Name) string {
	return strings.Map(func(r rune) rune {
		switch r {
		case '"':
			return '\''
		case '\n', '\r', 0:
			return ' '
		}
		return r
	}, string(name))
}

// nameAttributes finds a name for each attribute. It is another one if UVL cannot spell it, or gives it a meaning.
func (w *writer) nameAttributes(warn build.Warner) {
	w.attributes = map[models.AttributeName]string{}
	names := w.model.AttributeNames()
	taken := append(slices.Clone(names), "", "abstract")
	for _, name := range names {
		written := models.AttributeName(spellable(name))
		if written != name || name == "" || name == "abstract" {
			for slices.Contains(taken, written) {
				written += "_"
			}
			taken = append(taken, written)
			warn.Warnf(models.Position{}, "the format cannot have the attribute %s, so it is written as %s",
				models.Quote(name), models.Quote(written))
		}
		w.attributes[name] = spell(written)
	}
}

// spell puts a name, which is not empty, in quotes unless it is a plain word.
func spell[Name ~string](name Name) string {
	s := string(name)
	isLetter := func(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
	needsQuotes := func(r rune) bool { return !isLetter(r) && r != '_' && (r < '0' || r > '9') }
	if isLetter(rune(s[0])) && !strings.ContainsFunc(s, needsQuotes) && !slices.Contains(keywords, s) {
		return s
	}
	return `"` + s + `"`
}

func (w *writer) line(depth int, content string) {
	w.WriteString(strings.Repeat("\t", depth) + content + "\n")
}

// flat writes a new root with every feature optional below it.
func (w *writer) flat(root string) {
	w.root = root
	w.line(1, root+" {abstract}")
	if len(w.names) > 0 {
		w.line(2, groupWords[models.Optional])
	}
	for id := range w.names {
		w.line(3, w.declaration(models.FeatureID(id), false))
	}
}

// declaration returns the name of a feature with its attributes.
func (w *writer) declaration(id models.FeatureID, isAbstract bool) string {
	var attributes []string
	if isAbstract {
		attributes = append(attributes, "abstract")
	}
	for _, a := range w.model.AttributesOf(id) {
		attributes = append(attributes, w.attributes[a.Name]+" "+decimal.String(a.Value))
	}
	if len(attributes) == 0 {
		return w.names[id]
	}
	return w.names[id] + " {" + strings.Join(attributes, ", ") + "}"
}

func (w *writer) feature(id models.FeatureID, depth int) {
	w.line(depth, w.declaration(id, w.model.Features[id].Abstract))
	for _, g := range w.groups[id] {
		switch {
		case g.Kind != models.Cardinality:
			w.line(depth+1, groupWords[g.Kind])
		case g.Max == build.Unbounded:
			w.line(depth+1, fmt.Sprintf("[%d..*]", g.Min))
		default:
			w.line(depth+1, fmt.Sprintf("[%d..%d]", g.Min, g.Max))
		}
		for _, member := range g.Members {
			w.feature(member, depth+2)
		}
	}
}

func (w *writer) constraint(f *models.Formula) {
	w.WriteByte('\t')
	w.formula(f)
	w.WriteByte('\n')
}

// formula writes f with what UVL has: the root stands for true, and <=> for xor.
func (w *writer) formula(f *models.Formula) {
	switch f.Op {
	case models.OpTrue:
		w.WriteString(w.root)
	case models.OpFalse:
		w.WriteString("!" + w.root)
	case models.OpFeature:
		w.WriteString(w.name(f.Feature))
	case models.OpSum:
		attribute := func(name models.AttributeName) string { return w.attributes[name] }
		w.WriteString(syntax.ComparisonOf(f.Sum).Spell(syntax.Speller{Feature: w.name, Attribute: attribute}))
	case models.OpNot:
		w.WriteByte('!')
		w.operand(f.Operands[0])
	default:
		for i, operand := range f.Operands {
			if i > 0 {
				w.WriteString(signs[f.Op])
			}
			w.operand(operand)
		}
	}
}

func (w *writer) name(feature models.FeatureName) string {
	id, _ := w.model.Lookup(feature)
	return w.names[id]
}

func (w *writer) operand(f *models.Formula) {
	if f.Op < models.OpAnd {
		w.formula(f)
		return
	}
	w.WriteByte('(')
	w.formula(f)
	w.WriteByte(')')
}
