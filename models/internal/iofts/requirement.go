package iofts

import (
	"maps"
	"slices"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/syntax"
)

// The words of requirements.
const (
	alwaysWord = "always"
	neverWord  = "never"
	afterWord  = "after"
	untilWord  = "until"
)

// A requirement is an "always" or a "never" as it is written.
type requirement struct {
	// parameters starts with those of the component that it stands in.
	parameters          []parameter
	never, after, until []call
	condition           *term // what "always" demands, or the guard of "never", which may be nil
	at                  models.Position
}

// requirement reads what follows the keyword. Whatever that is, a flat model stays flat.
func (p *networkParser) requirement(parameters []parameter, keyword string, at models.Position) {
	defer func(was bool) { p.isNetwork = was }(p.isNetwork)
	r := &requirement{parameters: parameters, at: at}
	if p.open != nil {
		r.parameters = slices.Concat(p.open.parameters, parameters)
	}
	checkDepth(r.parameters, at)
	if keyword == alwaysWord {
		r.condition = p.expression()
	} else {
		p.prohibition(r)
	}
	if keyword == alwaysWord && p.Token.Kind != syntax.End {
		p.Expected("an operator or the end of the line")
	}
	p.ExpectEnd()
	p.requirements = append(p.requirements, r)
}

// prohibition reads what follows "never".
func (p *networkParser) prohibition(r *requirement) {
	r.never = p.requiredActions(true)
	r.condition = p.guard()
	if p.Sees(untilWord) {
		syntax.Fail(p.Position(), `"until" needs an "after" before it`)
	}
	if !p.Accept(afterWord) {
		return
	}
	r.after = p.requiredActions(false)
	if p.Accept(untilWord) {
		r.until = p.requiredActions(false)
	}
	if p.Sees("[") {
		syntax.Fail(p.Position(), `the guard comes before "after"`)
	}
}

// requiredActions reads one of the lists of a "never".
func (p *networkParser) requiredActions(allowsDelta bool) (calls []call) {
	p.separated(func() {
		at := p.Position()
		switch {
		case p.Sees("?"), p.Sees("!"):
			calls = append(calls, p.call())
		case allowsDelta && p.Accept("delta"):
			calls = append(calls, call{action: models.Delta(), at: at})
		case p.Sees("delta"):
			syntax.Fail(at, `only the actions right after "never" can include delta`)
		case p.Sees("tau"):
			syntax.Fail(at, "a requirement names only visible actions, and tau is none")
		case allowsDelta:
			p.Expected("?input, !output or delta")
		default:
			p.Expected("?input or !output")
		}
	})
	if p.Sees("?") || p.Sees("!") {
		syntax.Fail(p.Position(), "the actions of a requirement are joined by commas")
	}
	return calls
}

// terms returns the arguments and the condition.
func (r *requirement) terms() (terms []*term) {
	for _, c := range slices.Concat(r.never, r.after, r.until) {
		terms = append(terms, c.arguments...)
	}
	return withGuard(terms, r.condition)
}

// String returns the whole line.
func (r *requirement) String() string {
	var p printer
	p.fors(r.parameters)
	p.requirement(r)
	return p.String()
}

// requirement prints what follows the "for"s.
func (p *printer) requirement(r *requirement) {
	if len(r.never) == 0 {
		p.WriteString(alwaysWord + " ")
		p.term(r.condition)
		return
	}
	p.listed(neverWord, r.never)
	p.guard(r.condition)
	p.listed(" "+afterWord, r.after)
	p.listed(" "+untilWord, r.until)
}

// listed prints a keyword and its actions, unless there are none.
func (p *printer) listed(keyword string, calls []call) {
	separator := keyword + " "
	for _, c := range calls {
		p.WriteString(separator + c.action.Quoted())
		p.arguments(c.arguments)
		separator = ", "
	}
}

// addRequirements comes last, since it needs the actions of the model.
func (a *assembler) addRequirements() {
	if len(a.source.requirements) == 0 {
		return
	}
	visible := a.visibleActions()
	for _, r := range a.source.requirements {
		line := r.String()
		a.try(func() {
			if a.count(r.parameters) == 0 {
				const message = `this requirement never comes into play: the range of its "for" is empty`
				a.source.file.Warnings = append(a.source.file.Warnings, &models.Error{Position: r.at, Message: message})
			}
			a.expand(r.parameters, func() { a.addRequirement(r, line, visible) })
		})
	}
}

// addRequirement adds the one for the present values of the parameters.
func (a *assembler) addRequirement(r *requirement, line string, visible map[models.Action]bool) {
	p := a.printer()
	p.requirement(r)
	added := models.Requirement{
		Position: r.at,
		Text:     p.String(),
		Source:   line,
		Never:    a.actionSet(r.never, visible),
		After:    a.actionSet(r.after, visible),
		Until:    a.actionSet(r.until, visible),
	}
	guard := constant(network.Bool, network.True)
	if r.condition != nil {
		a.place = inRequirement
		guard = a.resolve(r.condition, network.Bool)
	}
	if added.IsInvariant() {
		guard = connect(network.OpNot, []*network.Expression{guard})
	}
	if a.isFlat() && r.condition != nil {
		a.formula(guard, "this requirement", r.condition.at)
	}
	added.Guard = presence(guard)
	a.model.Requirements = append(a.model.Requirements, added)
	a.network.Requirements = append(a.network.Requirements, guard)
}

func (a *assembler) isFlat() bool { return len(a.network.Components) == 0 }

// visibleActions returns all that a requirement may name: delta, and the inputs and outputs of the flat form, with
// and without their arguments.
func (a *assembler) visibleActions() map[models.Action]bool {
	visible := map[models.Action]bool{models.Delta(): true}
	actions, _ := a.network.Actions() // of which checkActions has refused too many
	if a.isFlat() {
		for _, t := range a.model.Transitions {
			actions = append(actions, t.Action)
		}
	}
	for _, action := range append(actions, a.model.Declared...) {
		visible[action] = true
		visible[models.Action{Kind: action.Kind, Name: network.Stem(action.Name)}] = true
	}
	return visible
}

func (a *assembler) actionSet(calls []call, visible map[models.Action]bool) (set models.ActionSet) {
	for _, c := range calls {
		action := c.action
		action.Name = a.withArguments(action.Name, c.arguments, inRequiredAction)
		if !visible[action] {
			a.refuseAction(action, c.at, visible)
		}
		set = append(set, action)
	}
	return set
}

// refuseAction fails for an action that the flat form lacks.
func (a *assembler) refuseAction(action models.Action, at models.Position, visible map[models.Action]bool) {
	const onlyVisible = "a requirement names only visible actions, and %s is %s"
	shown := shorten(action.String())
	opposite := models.Action{Kind: models.Input + models.Output - action.Kind, Name: action.Name}
	wiring := a.network.Wiring()
	switch role := wiring.Role(action); {
	case role == network.Signal && visible[opposite]:
		syntax.Fail(at, onlyVisible+"; did you mean %s?", shown, "a signal", shorten(opposite.String()))
	case role == network.Signal:
		syntax.Fail(at, onlyVisible, shown, "a signal")
	case role == network.Hidden && len(wiring.Senders[network.Stem(action.Name)]) > 0:
		syntax.Fail(at, onlyVisible, shown, "hidden")
	case visible[opposite]:
		syntax.Fail(at, "the model has no action %s; did you mean %s?", shown, shorten(opposite.String()))
	}
	var known []string
	for other := range maps.Keys(visible) {
		if other.Kind == action.Kind {
			known = append(known, other.Name)
		}
	}
	slices.Sort(known)
	if action.Name = nearest(action.Name, known); action.Name != "" {
		syntax.Fail(at, "the model has no action %s; did you mean %s?", shown, shorten(action.String()))
	}
	syntax.Fail(at, "the model has no action %s", shown)
}
