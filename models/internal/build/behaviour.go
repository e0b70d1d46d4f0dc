package build

import (
	"path/filepath"
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
)

// Options holds what the reader of a behaviour model needs from outside its file.
type Options struct {
	// IsInput tells inputs from outputs where a label has no direction. It may be nil.
	IsInput func(name string) bool
	// LoadFeatures reads the feature model that a file names.
	LoadFeatures func(path string) (*models.FeatureModel, error)
	// FeatureFile is the path of the feature model that the model is given if it declares no features.
	FeatureFile string
	// IsImplementation is true if the model may also use the features of its specification.
	IsImplementation bool
	// Specification holds those features, or is nil if they are not known.
	Specification *models.FeatureModel
	// Override is told of each constant that the model declares, and returns the value that it is set to, if any.
	Override func(constant string) (value int, isSet bool)
}

// Behaviour assembles a behaviour model from the statements of a file, in any order. The rules for
// states and transitions are those of [models.BehaviourBuilder].
type Behaviour struct {
	Options
	// Model gets its states and transitions from Finish.
	Model    models.Behaviour
	Features Features

	builder models.BehaviourBuilder
	actions map[string]models.Action   // the answers of Directed, because IsInput is slow
	guards  map[string]*models.Formula // the answers of Guard
	initial *models.Position           // where the initial state is named; nil until then
}

// NewBehaviour starts the model in the named file.
func NewBehaviour(file string, options Options) *Behaviour {
	b := &Behaviour{
		Options: options,
		Model:   models.Behaviour{File: file},
		actions: map[string]models.Action{},
		guards:  map[string]*models.Formula{},
	}
	b.Model.Features = &b.Features.Model
	return b
}

// State returns the state with the given name, adding it if it is new.
func (b *Behaviour) State(name string) models.StateID {
	return b.builder.State(models.StateName(name))
}

// SetInitial names the initial state, of which there is one.
func (b *Behaviour) SetInitial(state models.StateID, at models.Position) {
	if b.initial != nil && b.Model.Initial != state {
		syntax.Fail(at, "a model has one initial state, and line %d names another", b.initial.Line)
	}
	b.Model.Initial = state
	b.initial = &at
}

// UseFeatureFile reads the feature model at a path that is relative to the model's file.
func (b *Behaviour) UseFeatureFile(path string, at models.Position) {
	if b.Model.FeatureFile != "" || len(b.Model.Features.Features) > 0 {
		syntax.Fail(at, "a model has one featuremodel or its own features, and this one has them already")
	}
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(b.Model.File), path)
	}
	features, err := b.LoadFeatures(path)
	if err != nil {
		syntax.Fail(at, "cannot read the feature model:\n%v", err)
	}
	b.Model.Features = features
	b.Model.FeatureFile = path
}

// DeclareFeature reads the name of a feature and adds it.
func (b *Behaviour) DeclareFeature(p *syntax.Parser) {
	at := p.Position()
	if b.Model.FeatureFile != "" {
		syntax.Fail(at, "the features of this model come from its featuremodel; add this one there")
	}
	if p.Token.Kind == syntax.Operator {
		p.Expected("the name of a feature (a keyword needs quotes)")
	}
	name := p.Name("the name of a feature")
	b.Features.Add(models.Feature{Name: models.FeatureName(name), Position: at})
}

// DeclareActions reads a list of inputs or of outputs, each with or without its sign.
func (b *Behaviour) DeclareActions(p *syntax.Parser, kind models.ActionKind) {
	sign := models.Action{Kind: kind}.String()
	p.List(func() {
		p.Accept(sign)
		name := p.Name("the name of an action")
		b.Model.Declared = append(b.Model.Declared, models.Action{Kind: kind, Name: name})
	})
}

// Constrain adds a constraint.
func (b *Behaviour) Constrain(f *models.Formula, at models.Position) {
	b.Model.Constraints = append(b.Model.Constraints, models.Constraint{Formula: f, Position: at})
}

// Action reads a label of a format in which the direction is optional.
func (b *Behaviour) Action(label string) models.Action {
	switch {
	case label == "tau":
		return models.Tau()
	case len(label) > 1 && label[0] == '?':
		return models.Action{Kind: models.Input, Name: label[1:]}
	case len(label) > 1 && label[0] == '!':
		return models.Action{Kind: models.Output, Name: label[1:]}
	}
	return b.Directed(label)
}

// Directed returns the visible action with the given name, in the direction that the user gave.
func (b *Behaviour) Directed(name string) models.Action {
	if b.IsInput == nil {
		return models.Action{Kind: models.Undirected, Name: name}
	}
	action, known := b.actions[name]
	if !known {
		action = models.Action{Kind: models.Output, Name: name}
		if b.IsInput(name) {
			action.Kind = models.Input
		}
		b.actions[name] = action
	}
	return action
}

// Guard reads a guard that is a piece of text of its own. Large files repeat their guards, so each
// text is read once, and its features have the positions of its first use.
func (b *Behaviour) Guard(source string, at models.Position) *models.Formula {
	guard, known := b.guards[source]
	if !known {
		guard = syntax.WholeFormula(source, at)
		b.guards[source] = guard
	}
	return guard
}

// Add adds a transition, or widens the guard of one that differs only in that. A delta loop is
// dropped, because quiescence is derived.
func (b *Behaviour) Add(t models.Transition) {
	if t.Action == models.Delta() {
		if t.From != t.To {
			syntax.Fail(t.Position, "quiescence must lead back to the state it leaves")
		}
		return
	}
	b.builder.Add(t)
}

// Finish returns the model. The hint says how the format names an initial state.
func (b *Behaviour) Finish(hint string) *models.Behaviour {
	if b.initial == nil {
		start := models.Position{File: b.Model.File, Line: 1, Column: 1}
		syntax.Fail(start, "the model has no initial state: expected %s", hint)
	}
	// The names in guards are checked later, since the features may come from outside the file.
	built, err := b.builder.Build(b.Model.Initial, nil)
	syntax.Check(err)
	b.Model.States = built.States
	b.Model.Transitions = built.Transitions
	return &b.Model
}
