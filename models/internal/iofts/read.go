// Package iofts reads and writes spinal's own format for behaviour models. It has one statement to a
// line, in any order, and "#" starts a comment:
//
//	statement = "features" names | "featuremodel" name | "constraint" formula | "initial" name
//	          | "inputs" names | "outputs" names | "states" names
//	          | name "->" name ":" action [ "[" formula "]" ]
//	action    = "?" name | "!" name | "tau"
//	names     = [ name { "," name } ]
//
// Package syntax has the grammar of formulas and names.
package iofts

import (
	"errors"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

type reader struct {
	syntax.Parser
	model *build.Behaviour
}

// Read reads a model. After a mistake it goes on with the next line, to report several.
func Read(f *text.File, options build.Options) (_ *models.Behaviour, err error) {
	defer syntax.Catch(&err)
	scanner := syntax.NewScanner(f)
	r := &reader{Parser: syntax.Parser{Lexer: scanner}, model: build.NewBehaviour(f.Name, options)}
	var errs []error
	for !scanner.Done() && len(errs) < limit.Errors {
		start := scanner.Offset()
		if err := r.line(); err != nil {
			errs = append(errs, err)
			scanner.SkipLine(start)
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	return r.model.Finish(`a line "initial STATE"`), nil
}

func (r *reader) line() (err error) {
	defer syntax.Catch(&err)
	if r.Next(); r.Token.Kind == syntax.End {
		return nil
	}
	at, first := r.Position(), r.Token
	name := r.Name("a state or a keyword")
	if r.Sees("->") || first.Kind == syntax.Quoted {
		r.transition(name, at)
	} else {
		r.declaration(name, at)
	}
	r.ExpectEnd()
	return nil
}

func (r *reader) declaration(keyword string, at models.Position) {
	switch keyword {
	case "features":
		r.List(func() { r.model.DeclareFeature(&r.Parser) })
	case "featuremodel":
		const what = "the path of a feature model, in double quotes"
		path := r.Name(what)
		if r.Token.Kind != syntax.End {
			r.Expected(what)
		}
		r.model.UseFeatureFile(path, at)
	case "constraint":
		r.model.Constrain(r.Formula(), at)
	case "initial":
		r.model.SetInitial(r.state(), at)
	case "states":
		r.List(func() { r.state() })
	case "inputs":
		r.model.DeclareActions(&r.Parser, models.Input)
	case "outputs":
		r.model.DeclareActions(&r.Parser, models.Output)
	default:
		syntax.Fail(at, `expected "->" after the state %s, or else features, featuremodel, constraint, initial, inputs, outputs or states`,
			text.Excerpt(keyword))
	}
}

func (r *reader) state() models.StateID { return r.model.State(r.Name("the name of a state")) }

func (r *reader) transition(from string, at models.Position) {
	r.Expect("->")
	t := models.Transition{From: r.model.State(from), Position: at}
	t.To = r.state()
	r.Expect(":")
	switch action, directed := r.DirectedAction(); {
	case directed:
		t.Action = action
	case r.Accept("tau"):
		t.Action = models.Tau()
	case r.Sees("delta"):
		r.Expected("?input, !output or tau (quiescence is derived, not written)")
	default:
		r.Expected("?input, !output or tau")
	}
	if r.Accept("[") {
		if t.Guard = r.Formula(); !r.Accept("]") {
			r.Expected(`an operator or "]"`)
		}
	}
	r.model.Add(t)
}
