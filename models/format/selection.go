package format

import (
	"spinal/models"
	"spinal/models/internal/syntax"
)

// startOf returns the position at which the text of a flag starts.
func startOf(source string) models.Position {
	return models.Position{File: source, Line: 1, Column: 1}
}

// ParseFormula reads a formula in the syntax of .iofts guards. Errors name source as their file.
func ParseFormula(text, source string) (models.Constraint, error) {
	return parseFormula(syntax.NoComparisons, text, source)
}

func parseFormula(comparisons syntax.Comparisons, text, source string) (_ models.Constraint, err error) {
	defer syntax.Catch(&err)
	at := startOf(source)
	return models.Constraint{Formula: syntax.WholeFormulaWith(comparisons, text, at), Position: at}, nil
}

// ParseTrace reads actions such as `?on !rgl delta`. Arguments are values, as a model spells them:
// `?move(up, -1)` is `?"move(up,-1)"`. Errors name source as their file.
func ParseTrace(text, source string) (trace models.Trace, err error) {
	defer syntax.Catch(&err)
	p := syntax.Fragment(text, startOf(source))
	for p.Token.Kind != syntax.End {
		trace = append(trace, p.TraceAction())
	}
	return trace, nil
}
