package format

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/featureide"
	"spinal/models/internal/syntax"
	"spinal/models/internal/xmlscan"
)

// ParseFormula reads a formula in the syntax of .iofts guards. Errors name source as their file.
func ParseFormula(text, source string) (_ models.Constraint, err error) {
	defer syntax.Catch(&err)
	at := models.Position{File: source, Line: 1, Column: 1}
	return models.Constraint{Formula: syntax.WholeFormula(text, at), Position: at}, nil
}

// ParseTrace reads actions such as `?on !rgl delta`. Errors name source as their file.
func ParseTrace(text, source string) (trace models.Trace, err error) {
	defer syntax.Catch(&err)
	for p := syntax.Fragment(text, models.Position{File: source, Line: 1, Column: 1}); p.Token.Kind != syntax.End; {
		action, ok := p.DirectedAction()
		if !ok && !p.Accept("delta") {
			p.Expected("?input, !output or delta")
		} else if !ok {
			action = models.Delta()
		}
		trace = append(trace, action)
	}
	return trace, nil
}

// Product reads the selected features of a product, which must be features of m. The text is a
// comma-separated list, possibly empty, or "@" and the path of a file that has one name to a line or
// is a FeatureIDE configuration. Errors in a list name source as their file.
func (r *Reader) Product(text, source string, m *models.FeatureModel) (names models.Product, err error) {
	defer syntax.Catch(&err)
	names = models.Product{}
	var listed []models.Feature
	if path, ok := strings.CutPrefix(text, "@"); ok {
		listed = r.selectionFile(path, m)
	} else {
		listed = selectionList(text, models.Position{File: source, Line: 1, Column: 1})
	}
	for _, f := range listed {
		if _, err := m.Resolve(f.Name, f.Position); err != nil {
			return nil, err
		}
		names = append(names, f.Name)
	}
	return names, nil
}

// selectionList needs quotes only around a name that holds a comma or a quote.
func selectionList(text string, at models.Position) []models.Feature {
	var listed []models.Feature
	if strings.Contains(text, `"`) {
		p := syntax.Fragment(text, at)
		p.List(func() {
			at := p.Position()
			listed = append(listed, models.Feature{Name: models.FeatureName(p.Name("the name of a feature")), Position: at})
		})
		return listed
	}
	for item := range strings.SplitSeq(text, ",") {
		if name := strings.TrimSpace(item); name != "" {
			listed = append(listed, models.Feature{Name: models.FeatureName(name), Position: at})
		}
		at.Column += len([]rune(item)) + 1
	}
	return listed
}

func (r *Reader) selectionFile(path string, m *models.FeatureModel) []models.Feature {
	f, err := r.load(path)
	syntax.Check(err)
	if strings.HasPrefix(strings.TrimSpace(f.Text), "<") {
		s, root := xmlscan.Root(f)
		if root != "configuration" && root != "extendedConfiguration" {
			syntax.Fail(s.Position(), "expected <configuration>, found <%s>", root)
		}
		listed := featureide.ReadConfiguration(s)
		s.Finish()
		return listed
	}
	var listed []models.Feature
	at := models.Position{File: path, Column: 1}
	for line := range strings.Lines(f.Text) {
		at.Line++
		name := models.FeatureName(strings.TrimSpace(line))
		switch _, known := m.Lookup(name); {
		case known:
			listed = append(listed, models.Feature{Name: name, Position: at})
		case !strings.HasPrefix(string(name), "#"):
			listed = append(listed, selectionList(string(name), at)...)
		}
	}
	return listed
}
