package format

import (
	"strings"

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
		trace = append(trace, traceAction(p))
	}
	return trace, nil
}

func traceAction(p *syntax.Parser) models.Action {
	action, directed := p.DirectedAction()
	if directed {
		action.Name += traceArguments(p)
		return action
	}
	if !p.Sees("delta") {
		p.Expected("?input, !output or delta")
	}
	p.Next()
	return models.Delta()
}

// traceArguments reads any arguments in brackets, and returns them as the name of an action has them.
func traceArguments(p *syntax.Parser) string {
	if !p.Accept("(") {
		return ""
	}
	if p.Accept(")") {
		return "()"
	}
	values := []string{traceValue(p)}
	for p.Accept(",") {
		values = append(values, traceValue(p))
	}
	if !p.Accept(")") {
		p.Expected(`"," or ")" (an argument is one number or name, and other text needs quotes)`)
	}
	return "(" + strings.Join(values, ",") + ")"
}

func traceValue(p *syntax.Parser) string {
	switch {
	case p.Accept("-"):
		return "-" + p.Name("a number")
	case p.Sees("True"), p.Sees("False"):
		return strings.ToLower(p.Next().Text)
	}
	return p.Name("a number or a name")
}
