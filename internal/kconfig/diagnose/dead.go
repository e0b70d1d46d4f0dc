// Package diagnose says in a maintainer's terms why symbols of a Kconfig tree are dead, and how two trees differ.
package diagnose

import (
	"cmp"
	"slices"

	"spinal/internal/kconfig"
)

// A Kind is a reason for a symbol to be dead. Those that are most likely mistakes come first.
type Kind uint8

// The kinds.
const (
	// Contradictory says that the conditions cannot hold together, though none is false by itself.
	Contradictory Kind = iota
	// Undefined says that a condition needs a symbol which the tree does not define.
	Undefined
	// NeedsDead says that the symbol needs a dead one, or that only one could turn it on.
	NeedsDead
	// NeedsOff says that it needs a core symbol to be off.
	NeedsOff
	// NeverTrue says that a condition is false for other reasons: it is a constant, or compares values.
	NeverTrue
	// NeverSet says that the symbol has no prompt, and that nothing ever turns it on.
	NeverSet
)

// A Cause is one reason for one symbol.
type Cause struct {
	Kind Kind
	// Culprit is the symbol that is undefined, dead or core. For the other kinds it is nil.
	// Of a chain of dead symbols it is the first, whose cause is of another kind.
	Culprit *kconfig.Symbol
	Line    kconfig.Line
}

// Facts say what symbols can be in some product.
type Facts interface {
	// Values returns the values that a symbol has in some product, or one for each class of them.
	Values(s *kconfig.Symbol) []kconfig.Value
}

func (d *Doctor) isAlways(s *kconfig.Symbol, level kconfig.Level) bool {
	return !slices.ContainsFunc(d.Values(s), func(v kconfig.Value) bool { return v.Text != level.String() })
}

// IsDead reports whether a symbol is a bool or a tristate that no product has.
func (d *Doctor) IsDead(s *kconfig.Symbol) bool {
	return s.Kind == kconfig.Option && s.IsSwitch() && !s.IsTransitional && d.isAlways(s, kconfig.No)
}

// A Doctor finds causes. It looks at one line at a time, so its causes are a guide and no proof.
type Doctor struct {
	Facts
	causes map[*kconfig.Symbol]Cause
}

// NewDoctor returns one that goes by the facts.
func NewDoctor(facts Facts) *Doctor {
	return &Doctor{Facts: facts, causes: map[*kconfig.Symbol]Cause{}}
}

// Cause returns that of a dead symbol.
func (d *Doctor) Cause(s *kconfig.Symbol) Cause {
	cause, isKnown := d.causes[s]
	if isKnown {
		return cause
	}
	d.causes[s] = Cause{Kind: Contradictory, Line: s.Line()} // for a circle that was only warned of
	cause = d.ownCause(s)
	if cause.Kind == NeedsDead {
		if deeper := d.Cause(cause.Culprit); deeper.Kind == NeedsDead {
			cause.Culprit = deeper.Culprit
		}
	}
	d.causes[s] = cause
	return cause
}

// ownCause looks at what the symbol needs to be visible, or without a prompt, at what could turn it on.
func (d *Doctor) ownCause(s *kconfig.Symbol) Cause {
	var causes []Cause
	for _, def := range s.Definitions {
		if cause, isBlocked := d.blocked(def); isBlocked {
			causes = append(causes, cause)
		} else if len(def.Prompts) > 0 {
			return d.contradiction(def)
		} else {
			causes = append(causes, d.idleDefaults(def)...)
		}
	}
	if len(causes) > 0 {
		return likeliest(causes)
	}
	if only := slices.Concat(s.SelectedBy, s.ImpliedBy); len(only) == 1 && d.IsDead(only[0].By.Symbol) {
		return Cause{Kind: NeedsDead, Culprit: only[0].By.Symbol, Line: only[0].Line}
	}
	return Cause{Kind: NeverSet, Line: s.Line()}
}

// contradiction is the cause of a definition with a prompt that no one line blocks. A comparison with a dead symbol is
// likelier than a mistake: "DRIVER >= KEYS" holds while both are off, and so is never false by itself.
func (d *Doctor) contradiction(def *kconfig.Definition) Cause {
	for c := range def.Depends.All() {
		for _, e := range c.Expr.AppendConjuncts(nil) {
			if e.Op == kconfig.OpCompare && e.Other.Kind == kconfig.Option && d.IsDead(e.Symbol) {
				return Cause{Kind: NeedsDead, Culprit: e.Symbol, Line: c.Line}
			}
		}
	}
	return Cause{Kind: Contradictory, Line: def.Line}
}

func likeliest(causes []Cause) Cause {
	return slices.MinFunc(causes, func(a, b Cause) int { return cmp.Compare(a.Kind, b.Kind) })
}

// blocked returns why a definition never applies or is never visible, and reports whether some line shows that.
// The outermost line goes first, so that all which a dead menu holds is summed up under it.
func (d *Doctor) blocked(def *kconfig.Definition) (Cause, bool) {
	if deniesItself(def.AppendNeeds(nil)) {
		return Cause{Kind: Contradictory, Line: def.Line}, true
	}
	var conditions []*kconfig.Condition
	for _, prompt := range def.Prompts {
		conditions = append(conditions, &kconfig.Condition{Expr: prompt.If, Line: prompt.Line})
		conditions = slices.AppendSeq(conditions, def.VisibleIf.All())
	}
	for _, c := range slices.Backward(slices.AppendSeq(conditions, def.Depends.All())) {
		if cause, isFalse := d.refute(c.Expr, true); isFalse {
			cause.Line = cmp.Or(cause.Line, c.Line)
			return cause, true
		}
	}
	return Cause{}, false
}

// deniesItself reports whether some bool is needed both on and off.
func deniesItself(needs []*kconfig.Expr) bool {
	isBool := func(e *kconfig.Expr) bool { return e.Op == kconfig.OpSymbol && e.Symbol.Type == kconfig.Bool }
	isDenied := map[*kconfig.Symbol]bool{}
	for _, e := range needs {
		if e.Op == kconfig.OpNot && isBool(e.Operands[0]) {
			isDenied[e.Operands[0].Symbol] = true
		}
	}
	return slices.ContainsFunc(needs, func(e *kconfig.Expr) bool { return isBool(e) && isDenied[e.Symbol] })
}

// idleDefaults returns why each default of a definition gives n, but for those that say just "n".
func (d *Doctor) idleDefaults(def *kconfig.Definition) (causes []Cause) {
	for _, each := range def.Defaults {
		gives := &kconfig.Expr{Op: kconfig.OpAnd, Operands: []*kconfig.Expr{each.If, each.Value}}
		cause, isFalse := d.refute(gives, true)
		switch {
		case each.Value.Op == kconfig.OpSymbol && each.Value.Symbol == kconfig.N:
			continue
		case deniesItself(gives.AppendConjuncts(def.AppendNeeds(nil))):
			cause = Cause{Kind: Contradictory}
		case !isFalse:
			cause = Cause{Kind: NeverSet}
		}
		cause.Line = each.Line
		causes = append(causes, cause)
	}
	return causes
}

// refute returns why an expression is always n, or if wantsOn is false always y. It reports whether the facts show
// that.
func (d *Doctor) refute(e *kconfig.Expr, wantsOn bool) (Cause, bool) {
	switch e.Op {
	case kconfig.OpSymbol:
		return d.refuteSymbol(e.Symbol, wantsOn)
	case kconfig.OpNot:
		return d.refute(e.Operands[0], !wantsOn)
	case kconfig.OpAnd, kconfig.OpOr:
		var causes []Cause
		for _, operand := range e.Operands {
			if cause, isRefuted := d.refute(operand, wantsOn); isRefuted {
				causes = append(causes, cause)
			}
		}
		oneIsEnough := wantsOn == (e.Op == kconfig.OpAnd)
		if len(causes) == len(e.Operands) || oneIsEnough && causes != nil {
			return likeliest(causes), true
		}
	case kconfig.OpCompare:
		return d.refuteComparison(e, wantsOn)
	case kconfig.OpModule, kconfig.OpIsOff:
	}
	return Cause{}, false
}

func (d *Doctor) refuteSymbol(s *kconfig.Symbol, wantsOn bool) (Cause, bool) {
	switch {
	case s.Kind == kconfig.Mode && wantsOn:
		return d.blocked(s.Definitions[0])
	case s.Kind == kconfig.Mode:
		return Cause{}, false
	case s.Kind == kconfig.Constant || s.IsValued() || s.IsTransitional:
		level := kconfig.LevelOf(s.Name)
		return Cause{Kind: NeverTrue}, wantsOn && level == kconfig.No || !wantsOn && level == kconfig.Yes
	case s.IsFixed():
		return Cause{Kind: Undefined, Culprit: s}, wantsOn
	case wantsOn:
		return Cause{Kind: NeedsDead, Culprit: s}, d.IsDead(s)
	}
	return Cause{Kind: NeedsOff, Culprit: s}, d.isAlways(s, kconfig.Yes)
}

func (d *Doctor) refuteComparison(e *kconfig.Expr, wantsOn bool) (Cause, bool) {
	if e.Symbol.Kind == kconfig.Mode {
		return Cause{}, false
	}
	others := d.Values(e.Other)
	for _, a := range d.Values(e.Symbol) {
		if slices.ContainsFunc(others, func(b kconfig.Value) bool { return e.Relation.Holds(a, b) == wantsOn }) {
			return Cause{}, false
		}
	}
	switch s := e.Symbol; {
	case s.Kind == kconfig.Undefined && e.Other.Type == kconfig.Tristate:
		return Cause{Kind: Undefined, Culprit: s}, true
	case d.IsDead(s):
		return Cause{Kind: NeedsDead, Culprit: s}, true
	}
	return Cause{Kind: NeverTrue}, true
}
