package engine

import (
	"cmp"
	"context"
	"time"

	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
	"spinal/engine/internal/behaviour/stuck"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// PlanOptions are the settings of [Plan].
type PlanOptions struct {
	Scope
	// Tested lists the products that have been tested already. They need not be in scope.
	Tested []models.Product
	// SearchTime bounds the search for a plan with fewer products, once there is one. It is 5 s by default.
	SearchTime time.Duration
	// CoverageOnly asks for shorter tests, which do not check where a transition arrives, and for no product
	// that is needed only to notice a [StuckFeature].
	CoverageOnly bool
	// Vary lists formulas on which the program depends beyond the guards, such as those of a harness. Each holds in
	// some product, where it can. If it has a feature that no guard mentions, it also fails in some, that feature is
	// on in some and off in some, and the first product of each kind is tested in full.
	Vary []*models.Formula
	// ExtraStates is how many more stable states than the minimal model a faulty program may have, and
	// still be caught by [Complete] tests. Each multiplies their length by about the number of inputs.
	ExtraStates int
	// Since has the products of an earlier run, in their order. Those that are still in scope come first in the plan,
	// with those that [MendEarlier] has mended.
	// A test of theirs is kept if it passed and is still a trace of the product. Otherwise its inputs are run again,
	// against today's answers. New tests are added until all together show what those of a fresh plan would.
	// Once edits have made a product's tests several times as long as fresh ones, the next to add any drops some.
	Since []EarlierProduct

	// These are for tests: see [plan.Spec].
	inParts bool
	budget  stuck.Budget
}

// A TestPlan is a plan with what it achieves.
type TestPlan struct {
	models.Plan
	// Adds has, for each step, how many input and output transitions it is the first to cover.
	Adds []int
	// FromScratch is how many actions the tests would have if each product were tested on its own.
	FromScratch int
	// Guarantees has, for each step, what its tests show.
	Guarantees []Guarantee
	// Dead lists the input and output transitions that are left out, since no product in scope reaches them.
	Dead []models.Transition
	// Unseen lists the written transitions of a network that only make taus, and whose features no product of
	// the plan has, nor a tested one. A tau is no goal, so what they do to other components is not tested.
	Unseen []models.Transition

	// Notices has, for each step, the stuck features that it is the first to notice.
	Notices [][]StuckFeature
	// Varies has, for each step that is tested in full for [PlanOptions.Vary], what it is the first to satisfy.
	Varies [][]*models.Formula
	// Unnoticeable lists the stuck features that no test of a product in scope can notice, though a guard mentions
	// them and some product in scope has the other value. Undecided lists those for which no test was found before
	// the search ran out of steps.
	Unnoticeable, Undecided []StuckFeature
}

// A StuckFeature is a fault of a program: it behaves as if the feature were always on, or always off. A test
// notices it if it is no trace of its product once that feature alone is changed in the guards.
type StuckFeature struct {
	Feature models.FeatureName
	On      bool
}

const defaultSearchTime = 5 * time.Second

// Plan picks the fewest products in scope that it can find to cover every input and output
// transition which some product in scope reaches and no tested one does. It orders them, and gives
// each tests for what it adds. That those are enough rests on orthogonality: see [Check].
//
// Unless the plan is for coverage only, its tests also notice each [StuckFeature] that a test of some product in
// scope can and none of a tested product can. That may take more products.
//
// In a model with components, the transitions are those that are written. A product of it that has few
// flat states gets the same [Guarantee] as its flat form would.
func Plan(ctx context.Context, b *models.Behaviour, options PlanOptions) (_ *TestPlan, err error) {
	defer halt.Catch(&err)
	halt.Check(plan.CheckExtraStates(options.ExtraStates, options.CoverageOnly))
	l := load.New(ctx, b)
	options.Since = options.mendedSince(ctx, l)
	v := newVariation(l, l.Model.With(options.constraints(l)...), options.Vary)
	spec := plan.NewSpec(l, v.space, b)
	spec.InParts = options.inParts
	spec.Budget = cmp.Or(options.budget, spec.Budget)
	valuations := v.valuations(options.Tested) // and later those of the plan
	var earlier []*plan.Projection
	for _, tested := range valuations {
		earlier = append(earlier, spec.Project(tested))
	}

	halt.Progress(ctx, "choosing products", 0)
	request := plan.Request{
		Tested:     earlier,
		Kept:       keptProducts(v.space, options.Since),
		Conditions: v.conditionsAfter(valuations),
		SearchTime: cmp.Or(options.SearchTime, defaultSearchTime),
	}
	if !options.CoverageOnly {
		request.Features = v.guarding()
	}
	choice := spec.Choose(request)
	result := &TestPlan{
		Plan:         models.Plan{Tested: options.Tested, LowerBound: choice.LowerBound, Model: halt.Must(DigestOf(b))},
		Dead:         transitionsAt(b, choice.Dead),
		Unnoticeable: stuckFeatures(v.space, choice.Unnoticeable),
		Undecided:    stuckFeatures(v.space, choice.Undecided),
	}
	for i, step := range choice.Steps {
		halt.Progress(ctx, "writing tests", float64(i)/float64(len(choice.Steps)))
		result.addStep(step, earlier, options)
		earlier = append(earlier, step.Projection)
		valuations = append(valuations, step.Valuation)
	}
	result.Unseen = transitionsAt(b, spec.Unseen(valuations))
	return result, nil
}

func transitionsAt(b *models.Behaviour, indices []int32) (transitions []models.Transition) {
	for _, i := range indices {
		transitions = append(transitions, b.Transitions[i])
	}
	return transitions
}

func stuckFeatures(s *sets.Space, faults []stuck.Fault) (features []StuckFeature) {
	for _, f := range faults {
		features = append(features, StuckFeature{Feature: s.Feature(f.Feature), On: f.On})
	}
	return features
}

// tests returns tests that, with the given ones, are those for what a product adds to the earlier ones.
func (o PlanOptions) tests(
	projection *plan.Projection, earlier []*plan.Projection, given [][]system.Action,
) ([][]system.Action, Guarantee) {
	if o.CoverageOnly {
		return projection.Tests(earlier), Guarantee{Strength: Covering, Reason: "only coverage was asked for"}
	}
	tests, promise := projection.ArrivingTests(earlier, o.ExtraStates, given)
	return projection.WithNoticing(tests, given, earlier), guaranteeOf(promise, o.ExtraStates)
}

// addStep appends the step for a product.
func (p *TestPlan) addStep(chosen plan.Step, earlier []*plan.Projection, options PlanOptions) {
	projection := chosen.Projection
	var varies []*models.Formula
	if chosen.IsTestedInFull() {
		earlier = nil
		for _, condition := range chosen.Satisfies {
			varies = append(varies, condition.Formula)
		}
	}
	w := &stepWriter{PlanOptions: options, projection: projection, earlier: earlier}
	step, guarantee := w.step(earlierTests(projection.Space.Model, chosen.Selected, options.Since))
	step.Product = chosen.Selected
	p.Steps = append(p.Steps, step)
	p.Adds = append(p.Adds, chosen.Adds)
	p.Notices = append(p.Notices, stuckFeatures(projection.Space, chosen.Notices))
	p.Varies = append(p.Varies, varies)
	p.Guarantees = append(p.Guarantees, guarantee)
	p.FromScratch += w.fromScratch()
}
