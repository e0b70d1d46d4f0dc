package syntax

import (
	"strings"

	"spinal/models"
)

// TraceAction reads an input, an output or delta, as a trace has it.
func (p *Parser) TraceAction() models.Action {
	action, directed := p.DirectedAction()
	if directed {
		action.Name += p.traceArguments()
		return action
	}
	if !p.Sees("delta") {
		p.Expected("?input, !output or delta")
	}
	p.Next()
	return models.Delta()
}

// traceArguments reads any arguments in brackets, and returns them as the name of an action has them.
func (p *Parser) traceArguments() string {
	if !p.Accept("(") {
		return ""
	}
	if p.Accept(")") {
		return "()"
	}
	values := []string{p.traceValue()}
	for p.Accept(",") {
		values = append(values, p.traceValue())
	}
	if !p.Accept(")") {
		p.Expected(`"," or ")" (an argument is one number or name, and other text needs quotes)`)
	}
	return "(" + strings.Join(values, ",") + ")"
}

func (p *Parser) traceValue() string {
	switch {
	case p.Accept("-"):
		return "-" + p.withFraction(p.Name("a number"))
	case p.Sees("True"), p.Sees("False"):
		return strings.ToLower(p.Next().Text)
	}
	return p.withFraction(p.Name("a number or a name"))
}

// withFraction reads the rest of a number such as 0.5, which a program can print though no variable can hold it.
func (p *Parser) withFraction(whole string) string {
	if strings.Trim(whole, "0123456789") != "" || !p.Accept(".") {
		return whole
	}
	return whole + "." + p.Name("a digit")
}
