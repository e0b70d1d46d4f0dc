package format

// This file gives a meaning to the comparisons in formulas. The parser reads "X=y" as the name of a feature, which is
// right for "X=m".

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"spinal/internal/kconfig/translate"
	"spinal/internal/lazy"
	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/sums"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// ParseFormulaOn is [ParseFormula] for a formula over the features of m. Over a Kconfig tree it may also say X=y, X=m
// and X=n, and compare a number or a string with a value, as in HZ=100 or NR_CPUS>=8. Over any other model it may
// compare attributes, as in sum(price) <= 100. The name of a feature that m lacks is left for
// [models.FeatureModel.Check] to report.
//
// A value needs a feature of its own, which is added to m. So call this before m is put to any other use.
func ParseFormulaOn(m *models.FeatureModel, text, source string) (models.Constraint, error) {
	if m.Kconfig == nil {
		c, err := parseFormula(syntax.Arithmetic, text, source)
		if err != nil {
			return c, cmp.Or(refuseBareAttribute(m, text, source), err)
		}
		return c, sums.Resolve(m, source, slices.Collect(c.Formula.Leaves())...)
	}
	c, err := parseFormula(syntax.Equalities|syntax.Inequalities, text, source)
	if err == nil {
		err = interpret(m, slices.Collect(c.Formula.Leaves()), source)
	}
	return c, err
}

// refuseBareAttribute returns an error if a formula has an attribute beside a sign, as in "price < 1000".
func refuseBareAttribute(m *models.FeatureModel, formula, source string) (refusal error) {
	var unreadable error // which the parser has said already
	defer syntax.Catch(&unreadable)
	attributes := m.AttributeNames()
	var before syntax.Token
	for p := syntax.Fragment(formula, startOf(source)); p.Token.Kind != syntax.End; {
		at, t := p.Position(), p.Next()
		name := models.AttributeName(t.Text)
		isOperand := syntax.IsArithmeticSign(before) || syntax.IsArithmeticSign(p.Token)
		if isOperand && before.Text != "." && !p.Sees(".") && slices.Contains(attributes, name) {
			return at.Errorf("%s is an attribute; write sum(%[1]s), avg(%[1]s) or FEATURE.%[1]s", models.Quote(name))
		}
		before = t
	}
	return nil
}

// interpretGuards is for a behaviour model that has just been read. Its formulas are over the features of m.
func interpretGuards(m *models.FeatureModel, b *models.Behaviour) error {
	for _, c := range b.Constraints {
		if err := sums.Resolve(m, b.File, slices.Collect(c.Formula.Leaves())...); err != nil {
			return err
		}
	}
	if m.Kconfig == nil {
		return nil
	}
	var leaves []*models.Formula
	add := func(f *models.Formula) {
		for leaf := range f.Leaves() {
			if isComparison(leaf) {
				leaves = append(leaves, leaf)
			}
		}
	}
	for _, c := range b.Constraints {
		add(c.Formula)
	}
	for _, t := range b.Transitions {
		add(t.Guard)
	}
	for _, r := range b.Requirements {
		add(r.Guard)
	}
	if n := network.Of(b); n != nil && len(leaves) > 0 {
		addInner := func(e *network.Expression) {
			if e.Op == network.OpFeatures {
				add(e.Features)
			}
		}
		for _, rule := range n.Rules {
			rule.Guard.Walk(addInner)
		}
		for _, guard := range n.Requirements {
			guard.Walk(addInner)
		}
	}
	return interpret(m, leaves, b.File)
}

func isComparison(leaf *models.Formula) bool { return strings.ContainsAny(string(leaf.Feature), "=<>") }

// interpret changes those of the leaves that compare a feature with a level into formulas, and gives m a feature for
// those that compare a value. Nobody else may have seen the leaves.
func interpret(m *models.FeatureModel, leaves []*models.Formula, file string) error {
	var names []models.FeatureName
	for _, leaf := range leaves {
		if isComparison(leaf) {
			names = append(names, leaf.Feature)
		}
	}
	if err := ask(m, names); err != nil {
		return err
	}
	for _, leaf := range leaves {
		if _, isKnown := m.Lookup(leaf.Feature); isKnown || !isComparison(leaf) {
			continue
		}
		at := models.Position{File: file, Line: int(leaf.Line), Column: int(leaf.Column)}
		meaning, err := levelFormula(m, *leaf, at)
		if err != nil {
			return err
		}
		*leaf = *meaning
	}
	return nil
}

// levelFormula returns what "X=y", "X=m" or "X=n" means. Any other comparison that is still no feature is a mistake.
func levelFormula(m *models.FeatureModel, leaf models.Formula, at models.Position) (*models.Formula, error) {
	sign := strings.IndexAny(string(leaf.Feature), "=<>")
	isOn := leaf
	isOn.Feature = leaf.Feature[:sign]
	id, isKnown := m.Lookup(isOn.Feature)
	if !isKnown {
		if s := translate.Of(m).Option(string(isOn.Feature)); s != nil && s.IsValued() {
			value := strings.TrimLeft(string(leaf.Feature[sign:]), "=<>")
			return nil, at.Errorf("%s is no value for the %s %s", text.Excerpt(value), s.Type, s.Name)
		}
		return &isOn, nil // the error is then about the name
	}
	isModule := models.Constant(false)
	if asModule, isTristate := m.Lookup(m.Features[id].Name + "=m"); isTristate {
		isModule = models.Selected(m.Features[asModule].Name)
	}
	switch leaf.Feature[sign:] {
	case "=y":
		return models.And(&isOn, models.Not(isModule)), nil
	case "=m":
		return isModule, nil
	case "=n":
		return models.Not(&isOn), nil
	}
	return nil, at.Errorf(`expected "=" or "!=" and then y, m or n after %s`, isOn.Feature)
}

// listField matches a cell of a table, a string of JSON, or a name in a list.
var listField = lazy.Regexp(`"(?:[^"\\\n]|\\.|"")*"|[^",;\t\n]+`)

// addValuesIn gives a Kconfig model the features for the values that a list of products names. One that was made under
// "--where HZ=100" has that feature, and the others that it brought. It may fail.
func addValuesIn(content string, m *models.FeatureModel) {
	if m.Kconfig == nil {
		return
	}
	var names []models.FeatureName
	for line := range strings.Lines(content) {
		if !strings.ContainsAny(line, `=<>\`) { // JSON has an escape for "<" and ">"
			continue
		}
		for _, field := range listField().FindAllString(line, -1) {
			name, err := strconv.Unquote(field)
			if err != nil {
				name = strings.TrimSpace(unquoteField(field))
			}
			names = append(names, models.FeatureName(name))
		}
	}
	syntax.Check(ask(m, names))
}

func ask(m *models.FeatureModel, names []models.FeatureName) error {
	extended, err := translate.Ask(m, names)
	if err == nil && extended != m {
		*m = *extended
	}
	return err
}
