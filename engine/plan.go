package engine

import (
	"cmp"
	"context"
	"slices"
	"time"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/plan"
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
	// CoverageOnly asks for shorter tests, which do not check where a transition arrives.
	CoverageOnly bool
	// ExtraStates is how many more stable states than the minimal model a faulty program may have, and
	// still be caught by [Complete] tests. Each multiplies their length by about the number of inputs.
	ExtraStates int

	inParts bool // for tests: see [plan.Spec.InParts]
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
}

const defaultSearchTime = 5 * time.Second

// Plan picks the fewest products in scope that it can find to cover every input and output
// transition which some product in scope reaches and no tested one does. It orders them, and gives
// each tests for what it adds. That those are enough rests on orthogonality: see [Check].
//
// In a model with components, the transitions are those that are written. A product of it that has few
// flat states gets the same [Guarantee] as its flat form would.
func Plan(ctx context.Context, b *models.Behaviour, options PlanOptions) (_ *TestPlan, err error) {
	defer halt.Catch(&err)
	halt.Check(plan.CheckExtraStates(options.ExtraStates, options.CoverageOnly))
	l := load.New(ctx, b)
	spec := plan.NewSpec(l, l.Space(l.Model.With(options.constraints(l)...)), b)
	spec.InParts = options.inParts
	var earlier []*plan.Projection
	var valuations []sets.Valuation // of the tested products, and then of those of the plan
	for _, product := range options.Tested {
		tested := l.Tested(product)
		valuations = append(valuations, tested)
		earlier = append(earlier, spec.Project(tested))
	}

	halt.Progress(ctx, "choosing products", 0)
	goals, dead := spec.Goals()
	open := slices.DeleteFunc(slices.Clone(goals), func(g plan.Goal) bool {
		return plan.AnyReaches(earlier, g.Transition)
	})
	search, cancel := context.WithTimeout(ctx, options.searchTime(ctx))
	defer cancel()
	products, bound := cover(search, spec.Space, open)

	result := &TestPlan{Plan: models.Plan{Tested: options.Tested, LowerBound: bound}}
	for _, i := range dead {
		result.Dead = append(result.Dead, b.Transitions[i])
	}
	total := len(open)
	for len(open) > 0 {
		halt.Progress(ctx, "writing tests", 1-float64(len(open))/float64(total))
		// The product that adds most goes first, so that a plan which is cut short has covered most.
		next, adds := addingMost(spec.Space, products, open)
		product := products[next]
		products = slices.Delete(products, next, next+1)
		open = slices.DeleteFunc(open, func(g plan.Goal) bool { return spec.Space.Has(g.Products, product.Valuation) })

		projection := spec.Chosen(product.Valuation, goals)
		result.Adds = append(result.Adds, adds)
		result.addStep(product, projection, earlier, options)
		earlier = append(earlier, projection)
		valuations = append(valuations, product.Valuation)
	}
	for _, i := range spec.Unseen(valuations) {
		result.Unseen = append(result.Unseen, b.Transitions[i])
	}
	return result, nil
}

// cover returns products that reach all the goals, and a number that no such list can go below.
func cover(search context.Context, s *sets.Space, goals []plan.Goal) (products []sets.Product, lowerBound int) {
	var known, atMost []bdd.Set
	for _, g := range goals {
		known = append(known, g.Products)
		atMost = append(atMost, g.AtMost)
	}
	products, lowerBound = plan.Cover(search, s, known)
	if !slices.Equal(known, atMost) {
		// Products that are not known to reach a goal might do with fewer.
		_, lowerBound = plan.Cover(search, s, atMost)
	}
	return products, lowerBound
}

// searchTime returns how long the search for fewer products may take. Half of the time that ctx has
// left is kept for writing the tests.
func (o PlanOptions) searchTime(ctx context.Context) time.Duration {
	limit := cmp.Or(o.SearchTime, defaultSearchTime)
	if deadline, ok := ctx.Deadline(); ok {
		return min(limit, time.Until(deadline)/2)
	}
	return limit
}

// addingMost returns the index of the first product that reaches most of the open goals, and their number.
func addingMost(s *sets.Space, products []sets.Product, open []plan.Goal) (index, adds int) {
	counts := make([]int, len(products))
	for i, p := range products {
		for _, g := range open {
			if s.Has(g.Products, p.Valuation) {
				counts[i]++
			}
		}
	}
	adds = slices.Max(counts)
	return slices.Index(counts, adds), adds
}

// tests returns the tests for what a product adds to the earlier ones.
func (o PlanOptions) tests(projection *plan.Projection, earlier []*plan.Projection) ([][]system.Action, Guarantee) {
	if o.CoverageOnly {
		return projection.Tests(earlier), Guarantee{Strength: Covering, Reason: "only coverage was asked for"}
	}
	tests, promise := projection.CheckingTests(earlier, o.ExtraStates)
	return tests, guaranteeOf(promise, o.ExtraStates)
}

// addStep appends the step for a product.
func (p *TestPlan) addStep(
	product sets.Product, projection *plan.Projection, earlier []*plan.Projection, options PlanOptions,
) {
	step := models.PlanStep{Product: product.Selected}
	tests, guarantee := options.tests(projection, earlier)
	for _, test := range tests {
		step.Tests = append(step.Tests, projection.Trace(test))
	}
	p.Steps = append(p.Steps, step)
	p.Guarantees = append(p.Guarantees, guarantee)
	if len(earlier) > 0 {
		options.ExtraStates = 0 // the step has none either
		tests, _ = options.tests(projection, nil)
	}
	for _, test := range tests {
		p.FromScratch += len(test)
	}
}
