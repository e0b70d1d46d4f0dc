package iofts

import (
	"errors"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// Read reads a model. After a mistake it goes on with the next line, to report several.
//
// Whatever version 1 can read is a flat model, so the file is first read as one. That reader is also
// the quicker, since it needs no second pass over the names.
func Read(f *text.File, options build.Options) (_ *models.Behaviour, err error) {
	defer syntax.Catch(&err)
	flat := newReader(f, options)
	errs := flat.lines(flat.statement)
	if len(errs) > 0 || flat.mayUseElse() {
		p := newNetworkParser(f, options)
		if mistakes := p.parse(); p.isNetwork {
			return assemble(p, mistakes)
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	flat.model.Finish(initialHint)
	return assembleFlat(flat, f)
}

const initialHint = `a line "initial STATE"`

// A reader reads the statements of version 1.
type reader struct {
	syntax.Parser
	scanner *syntax.Scanner
	model   *build.Behaviour

	requirements []*requirement
}

func newReader(f *text.File, options build.Options) *reader {
	scanner := syntax.NewScanner(f)
	return &reader{
		Parser:  syntax.Parser{Lexer: scanner, Comparisons: syntax.Equalities},
		scanner: scanner,
		model:   build.NewBehaviour(f.Name, options),
	}
}

// mayUseElse reports whether a formula has the word "else" although there is no such feature.
func (r *reader) mayUseElse() bool {
	for feature := range r.Features() {
		if feature.Feature == elseWord {
			known := featuresOf(r.model)
			return known.areComplete && !known.has(elseWord)
		}
	}
	return false
}

// lines calls statement at the first token of each line that has one, and returns the mistakes.
func (r *reader) lines(statement func()) []error {
	var errs []error
	for !r.scanner.Done() && len(errs) < limit.Errors {
		start := r.scanner.Offset()
		if err := r.line(statement); err != nil {
			errs = append(errs, err)
			r.scanner.SkipLine(start)
		}
	}
	return errs
}

// line reads one line, and stops at its end or at a mistake.
func (r *reader) line(statement func()) (err error) {
	defer syntax.Catch(&err)
	r.Next()
	if r.Token.Kind != syntax.End {
		statement()
		r.ExpectEnd()
	}
	return nil
}

func (r *reader) statement() {
	at := r.Position()
	if name, isState := r.stateOrKeyword(); isState {
		r.transition(name, at)
	} else {
		r.declaration(name, at)
	}
}

// stateOrKeyword reads the first word of a statement. A keyword can name a state too, so only the
// arrow tells a transition from a declaration.
func (r *reader) stateOrKeyword() (name string, isState bool) {
	quoted := r.Token.Kind == syntax.Quoted
	name = r.Name("a state or a keyword")
	return name, quoted || r.Sees("->")
}

// declaration reads what follows a keyword.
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
		r.model.Constrain(r.constraint(), at)
	case "initial":
		r.model.SetInitial(r.state(), at)
	case "states":
		r.List(func() { r.state() })
	case "inputs":
		r.model.DeclareActions(&r.Parser, models.Input)
	case "outputs":
		r.model.DeclareActions(&r.Parser, models.Output)
	case learnedWord:
		r.learned(at)
	case alwaysWord, neverWord:
		(&networkParser{reader: r}).requirement(nil, keyword, at)
	case "for":
		p := &networkParser{reader: r}
		p.repeated(at)
		if p.isNetwork {
			syntax.Fail(at, `a flat model has "for" only before a requirement`)
		}
	default:
		const keywords = "features, featuremodel, constraint, initial, inputs, outputs, states, " +
			"learned, const, var, hide, component, end, for, always or never"
		syntax.Fail(at, `expected "->" after the state %s, or else %s`, text.Excerpt(keyword), keywords)
	}
}

func (r *reader) state() models.StateID { return r.model.State(r.Name("the name of a state")) }

// transition reads what follows the source state.
func (r *reader) transition(from string, at models.Position) {
	r.Expect("->")
	t := models.Transition{From: r.model.State(from), Position: at}
	t.To = r.state()
	r.Expect(":")
	t.Action = r.action()
	t.Guard = r.guard()
	r.model.Add(t)
}

func (r *reader) action() models.Action {
	action, directed := r.DirectedAction()
	if directed {
		return action
	}
	if r.Sees("delta") {
		r.Expected("?input, !output or tau (quiescence is derived, not written)")
	}
	if !r.Accept("tau") {
		r.Expected("?input, !output or tau")
	}
	return models.Tau()
}

// guard reads a formula in square brackets, or returns nil if none comes next.
func (r *reader) guard() *models.Formula {
	if !r.Accept("[") {
		return nil
	}
	guard := r.Formula()
	if !r.Accept("]") {
		r.Expected(`an operator or "]"`)
	}
	return guard
}

// constraint reads a formula that, unlike a guard, may compare attributes.
func (r *reader) constraint() *models.Formula {
	r.Comparisons |= syntax.Arithmetic
	defer func() { r.Comparisons &^= syntax.Arithmetic }()
	return r.Formula()
}
