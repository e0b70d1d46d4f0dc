// Package savedplan reads a plan from JSON, and gives each mistake its line and column.
package savedplan

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"spinal/internal/network"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

type reader struct {
	scanner
	// model is nil if names are not checked. stems has its actions without their arguments.
	model *models.Behaviour
	stems map[string]bool
	// actions has them with their arguments, which few plans need.
	actions func() map[models.Action]bool
	// isStale says that the plan may name features which the model has lost.
	isStale bool

	plan models.Plan
	// tested and planned have the products of the plan with their positions.
	tested, planned []models.Configuration
	hasWarned       bool
}

// Read returns a plan of a version up to the latest, and its products with their positions, the tested ones
// first. Unless b is nil, the names in the plan are looked up there. The features are not if isOther says that the
// plan's model is another than b. It may fail.
func Read(
	f *text.File, latest int, b *models.Behaviour, isOther func(models.Digest) bool,
) (*models.Plan, []models.Configuration) {
	model := checkSyntaxAndVersion(f, latest)
	r := &reader{scanner: newScanner(f), model: b, isStale: model != "" && isOther(model)}
	if b != nil {
		r.stems = stemsOf(b)
		r.actions = sync.OnceValue(func() map[models.Action]bool { return actionsOf(b) })
	}
	r.object(`a plan, with "version" and "steps"`, map[string]field{
		"version":     {read: r.version},
		"steps":       {read: r.steps},
		"model":       {read: func() { r.plan.Model = r.digest() }, isOptional: true},
		"harness":     {read: func() { r.plan.Harness = r.digest() }, isOptional: true},
		"since":       {read: r.since, isOptional: true},
		"tested":      {read: r.testedProducts, isOptional: true},
		"lower_bound": {read: r.lowerBound, isOptional: true},
	})
	return &r.plan, slices.Concat(r.tested, r.planned)
}

// checkSyntaxAndVersion comes first, since a later version would explain any other mistake. It returns the
// plan's model, which may be written after the products.
func checkSyntaxAndVersion(f *text.File, latest int) models.Digest {
	var head struct {
		Version int
		Model   models.Digest
	}
	err := json.Unmarshal([]byte(f.Text), &head)
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		syntax.Fail(f.At(max(int(bad.Offset)-1, 0)), "expected a plan: %v", bad)
	}
	if head.Version > latest {
		syntax.Fail(f.At(0), "the plan has format version %d, and this spinal reads up to %d; use a newer one",
			head.Version, latest)
	}
	return head.Model
}

func (r *reader) version() {
	const expected = "a version such as 1"
	at := r.position()
	if version := r.integer(expected); version < 1 {
		syntax.Fail(at, "expected %s, found %d", expected, version)
	}
}

func (r *reader) lowerBound() {
	if !r.skipNull() {
		r.plan.LowerBound = r.integer("a number of products")
	}
}

func (r *reader) digest() models.Digest {
	if r.skipNull() {
		return ""
	}
	return models.Digest(r.text("a digest in quotes"))
}

func (r *reader) since() {
	if !r.skipNull() {
		r.plan.Since = new(r.text("the label of a record in quotes"))
	}
}

func (r *reader) testedProducts() {
	if r.skipNull() {
		return
	}
	for at := range r.list("a list of products") {
		c := models.Configuration{Position: at}
		if !r.skipNull() {
			c = r.product()
		}
		r.tested = append(r.tested, c)
		r.plan.Tested = append(r.plan.Tested, c.Selected)
	}
}

func (r *reader) steps() {
	for range r.list("a list of steps") {
		var product models.Configuration
		var step models.PlanStep
		r.object(`a step, with "product" and "tests"`, map[string]field{
			"product":    {read: func() { product = r.product() }},
			"tests":      {read: func() { step.Tests = r.tests() }},
			"kept_tests": {read: func() { step.Kept = r.keptTests() }, isOptional: true},
		})
		r.planned = append(r.planned, product)
		step.Product = product.Selected
		r.plan.Steps = append(r.plan.Steps, step)
	}
}

func (r *reader) product() models.Configuration {
	c := models.Configuration{Selected: models.Product{}, Position: r.position()}
	for at := range r.list("a product, which is a list of features") {
		name := models.FeatureName(r.text("the name of a feature in quotes"))
		if r.model != nil && !r.isStale {
			_, err := r.model.Features.Resolve(name, at)
			syntax.Check(err)
		}
		c.Selected = append(c.Selected, name)
	}
	return c
}

// tests never returns nil, which would leave the tests to the runner.
func (r *reader) tests() []models.Trace {
	tests := []models.Trace{}
	for range r.list("a list of tests") {
		tests = append(tests, r.test())
	}
	return tests
}

func (r *reader) keptTests() (tests []models.KeptTest) {
	if r.skipNull() {
		return nil
	}
	for range r.list("a list of kept tests") {
		var kept models.KeptTest
		r.object(`a kept test, with "test", "trace" and "setup"`, map[string]field{
			"test":  {read: func() { kept.Test = r.test() }},
			"trace": {read: func() { kept.Trace = r.test() }},
			"setup": {read: func() { kept.Setup = models.Digest(r.text("a digest in quotes")) }},
		})
		tests = append(tests, kept)
	}
	return tests
}

func (r *reader) test() models.Trace {
	if r.skipNull() {
		return nil
	}
	test := models.Trace{}
	for at := range r.list("a test, which is a list of actions") {
		action := r.action(r.text("?input, !output or delta in quotes"), at)
		r.checkAction(action, at)
		test = append(test, action)
	}
	return test
}

// action reads an action as JSON spells it, without any quotes of its own. One that has been typed as in a trace, such
// as ?"heat(2)" or ?move(up, 1), is read in that way, unless the model has an action with just that name.
func (r *reader) action(spelt string, at models.Position) (action models.Action) {
	if err := action.UnmarshalText([]byte(spelt)); err != nil {
		syntax.Fail(at, "%v", err)
	}
	if r.model == nil || !strings.ContainsAny(spelt, `" `) || r.actions()[action] {
		return action
	}
	if typed, err := typedAction(spelt, at); err == nil && r.actions()[typed] {
		return typed
	}
	return action
}

func typedAction(spelt string, at models.Position) (action models.Action, err error) {
	defer syntax.Catch(&err)
	p := syntax.Fragment(spelt, at)
	action = p.TraceAction()
	p.ExpectEnd()
	return action, nil
}

// actionsOf returns the actions of a model's transitions, with values for their arguments. It may fail.
func actionsOf(b *models.Behaviour) map[models.Action]bool {
	actions := map[models.Action]bool{}
	if n := network.Of(b); n != nil {
		visible, err := n.Actions()
		syntax.Check(err)
		for _, action := range visible {
			actions[action] = true
		}
		return actions
	}
	for _, t := range b.Transitions {
		actions[t.Action] = true
	}
	return actions
}

// checkAction warns of the first action that no test of the model can have.
func (r *reader) checkAction(action models.Action, at models.Position) {
	stem := network.Stem(action.String())
	if r.model == nil || r.hasWarned || r.stems[stem] {
		return
	}
	r.hasWarned = true
	advice := ""
	if nearest := suggest.Nearest(stem, slices.Sorted(maps.Keys(r.stems))); nearest != "" {
		advice = "; did you mean " + nearest + "?"
	}
	r.file.Warnf(at, "no test of the model has the action %s%s", text.Excerpt(action.String()), advice)
}

func stemsOf(b *models.Behaviour) map[string]bool {
	stems := map[string]bool{models.Delta().String(): true}
	add := func(action models.Action) {
		if action.Kind != models.Silent {
			stems[network.Stem(action.String())] = true
		}
	}
	for _, t := range b.Transitions {
		add(t.Action)
	}
	if n := network.Of(b); n != nil { // a transition has only the first action of its row
		for _, rule := range n.Rules {
			for _, action := range rule.Actions {
				add(action.Action)
			}
		}
	}
	return stems
}
