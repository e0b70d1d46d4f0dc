package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
)

// runOf returns a run of a plan, in which every test happens as planned, and passes unless fails says otherwise.
func runOf(plan *engine.TestPlan, fails func() bool) (run []engine.EarlierProduct) {
	for _, step := range plan.Steps {
		earlier := engine.EarlierProduct{Product: step.Product}
		for _, test := range allTests(step) {
			earlier.Tests = append(earlier.Tests, engine.EarlierTest{Test: test, Trace: test, Passed: !fails()})
		}
		run = append(run, earlier)
	}
	return run
}

func never() bool { return false }

func sometimes(rng *rand.Rand) func() bool {
	odds := pick(rng, 3, 1000)
	return func() bool { return rng.IntN(odds) == 0 }
}

func allTests(step models.PlanStep) []models.Trace { return slices.Concat(keptIn(step), step.Tests) }

func keptIn(step models.PlanStep) (tests []models.Trace) {
	for _, kept := range step.Kept {
		tests = append(tests, kept.Test)
	}
	return tests
}

// asOneRun returns a plan in which the kept tests are to be run too.
func asOneRun(plan *engine.TestPlan) *engine.TestPlan {
	whole := *plan
	whole.Steps = nil
	for _, step := range plan.Steps {
		whole.Steps = append(whole.Steps, models.PlanStep{Product: step.Product, Tests: allTests(step)})
	}
	return &whole
}

// planSince returns the plan that follows a run. It requires that the one after that would run nothing, and that its
// steps are known to have their guarantees.
func planSince(
	t *testing.T, b *models.Behaviour, options engine.PlanOptions, run []engine.EarlierProduct,
) *engine.TestPlan {
	t.Helper()
	options.Since = run
	plan, err := engine.Plan(t.Context(), b, options)
	require.NoError(t, err)

	options.Since = runOf(plan, never)
	next, err := engine.Plan(t.Context(), b, options)
	require.NoError(t, err)
	require.Len(t, next.Steps, len(plan.Steps))
	require.Equal(t, plan.Guarantees, next.Guarantees)
	for i, step := range plan.Steps {
		want := models.PlanStep{Product: step.Product, Tests: []models.Trace{}}
		for _, test := range allTests(step) {
			want.Kept = append(want.Kept, models.KeptTest{Test: test, Trace: test})
		}
		require.Equal(t, want, next.Steps[i], "nothing has changed")
	}
	return plan
}

// joined has each product once, and each of its tests once. That has passed only if it has each time.
func joined(run []engine.EarlierProduct) (products []engine.EarlierProduct) {
	for _, earlier := range run {
		i := slices.IndexFunc(products, func(p engine.EarlierProduct) bool {
			return slices.Equal(p.Product, earlier.Product)
		})
		if i < 0 {
			i = len(products)
			products = append(products, engine.EarlierProduct{Product: earlier.Product})
		}
		for _, test := range earlier.Tests {
			tests := products[i].Tests
			j := slices.IndexFunc(tests, func(t engine.EarlierTest) bool { return slices.Equal(t.Test, test.Test) })
			if j < 0 {
				products[i].Tests = append(tests, test)
			} else {
				tests[j].Passed = tests[j].Passed && test.Passed
			}
		}
	}
	return products
}

// requireKeeping checks what a plan has made of its Since, given the flat form of its model and the products in scope.
func requireKeeping(
	t *testing.T, flat *models.Behaviour, products []product, options engine.PlanOptions, plan *engine.TestPlan,
) {
	t.Helper()
	steps := plan.Steps
	run, err := engine.MendEarlier(t.Context(), flat, options)
	require.NoError(t, err)
	for _, earlier := range joined(run) {
		if !slices.ContainsFunc(products, func(p product) bool { return slices.Equal(p, product(earlier.Product)) }) {
			continue
		}
		require.Equal(t, earlier.Product, steps[0].Product)
		own := project(flat, product(earlier.Product))
		// What stands for an outdated test that did not pass may happen to be one that did.
		isRun := func(test models.Trace) bool {
			isLost := func(t engine.EarlierTest) bool { return !t.Passed && own.after(t.Test...) == 0 }
			isSame := func(other models.Trace) bool { return slices.Equal(test, other) }
			return slices.ContainsFunc(earlier.Tests, isLost) && slices.ContainsFunc(steps[0].Tests, isSame)
		}
		var kept []models.Trace
		for _, test := range earlier.Tests {
			switch {
			case own.after(test.Test...) == 0:
			case test.Passed && !isRun(test.Test):
				kept = append(kept, test.Test)
			default:
				require.Contains(t, steps[0].Tests, test.Test)
			}
		}
		require.Equal(t, kept, keptIn(steps[0]))
		steps = steps[1:]
	}
	for _, step := range steps {
		require.Empty(t, step.Kept)
		require.Contains(t, products, product(step.Product))
	}
}

// edited returns a model with a change or two, which may add a state, a feature or a constraint.
func (c *randomCase) edited(b *models.Behaviour) *models.Behaviour {
	transitions, size, features, constraints := slices.Clone(b.Transitions), len(b.States), b.Features, b.Constraints
	for range 1 + c.IntN(2) {
		i := c.IntN(len(transitions))
		switch t := &transitions[i]; c.IntN(8) {
		case 0:
			t.Action = pick(c.Rand, actions[:4]...)
		case 1:
			t.To = c.state(size)
		case 2:
			t.Guard = c.guard()
		case 3:
			transitions = slices.Delete(transitions, i, min(i+1, max(i, len(transitions)-1)))
		case 4:
			size++
			onward := models.Transition{From: models.StateID(size - 1), To: t.To, Guard: c.guard()}
			onward.Action = pick(c.Rand, actions[:4]...)
			t.To = onward.From
			transitions = append(transitions, onward)
		case 5:
			features = features.WithFeaturesOf(features)
			features.Add(models.Feature{Name: "m"})
			t.Guard = formula(pick(c.Rand, "m", "!m"))
		case 6:
			constraints = where(pick(c.Rand, "true", "f => g", "f | g", "!(g & h)", "k"))
		default:
			added := models.Transition{From: t.From, To: c.state(size), Action: pick(c.Rand, actions[:4]...)}
			added.Guard = c.guard()
			transitions = append(transitions, added)
		}
	}
	edited := behaviour(size, features, transitions)
	edited.Constraints = constraints
	return edited
}

func TestKeptAndNewTestsDoWhatAFreshPlanDoes(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		options := engine.PlanOptions{Scope: c.scope, CoverageOnly: c.IntN(4) == 0}
		b := c.spec
		plan := planSince(t, b, options, nil)
		for range 2 {
			run := runOf(plan, sometimes(c.Rand))
			b = c.edited(b)
			plan = planSince(t, b, options, run)
			products := productsOf(b.Products().With(options.Where...))
			options.Since = run
			requireKeeping(t, b, products, options, plan)

			whole := asOneRun(plan)
			faultyForms{b}.requireNoticing(t, whole, options)
			var open uint64
			for _, p := range products {
				open |= live(b, p)
			}
			var tested []models.Product
			for i, step := range whole.Steps {
				open &^= coveredBy(t, b, step)
				got, err := engine.GuaranteeOf(t.Context(), b, plan.Steps[i], tested)
				require.NoError(t, err)
				require.GreaterOrEqual(t, got.Strength, plan.Guarantees[i].Strength)
				tested = append(tested, step.Product)
			}
			require.Zero(t, open, "what is left uncovered")
			if !options.CoverageOnly {
				requireArrivalsOf(t, b, whole)
			}
		}
	})
}

func TestKeptAndNewTestsOfANetworkDoWhatAFreshPlanDoes(t *testing.T) {
	const maxStates = 63
	t.Parallel()
	tried, cases := uint64(0), *caseCount/4
	for seed := *firstSeed; seed < *firstSeed+cases; seed++ {
		g := networktest.NewGenerator(seed)
		n := g.Specification()
		flat := n.Flatten(maxStates)
		old := g.Implementation(n)
		if oldFlat := old.Flatten(maxStates); flat == nil || oldFlat == nil || oldFlat.Faulty() != 0 {
			continue
		}
		tried++
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Log(old.Text(), n.Text())
			options := engine.PlanOptions{CoverageOnly: g.IntN(4) == 0}
			if g.IntN(2) == 0 {
				options = options.InParts()
			}
			run := runOf(planSince(t, parse(t, old.Text()), options, nil), sometimes(g.Rand))
			b, f := parse(t, n.Text()), newFlatRules(t, n, flat)
			plan := planSince(t, b, options, run)
			products := productsOf(b.Products())
			options.Since = run
			requireKeeping(t, f.model, products, options, plan)

			whole := asOneRun(plan)
			faultyForms{f.model}.requireNoticing(t, whole, options)
			var open uint64
			for _, p := range products {
				shown, _ := f.shown(p)
				open |= shown
			}
			for _, step := range whole.Steps {
				open &^= f.usedBy(t, step)
			}
			require.Zero(t, open, "what is left uncovered")
		})
	}
	require.Greater(t, tried, cases/3)
}

// usedBy has a bit for each written transition that the tests of a step use.
func (f *flatRules) usedBy(t *testing.T, s models.PlanStep) (uses uint64) {
	own := project(f.model, product(s.Product))
	for _, test := range s.Tests {
		at := own.after()
		for _, action := range test {
			more, _ := f.uses(product(s.Product), at, func(a string) bool { return a == action.String() })
			uses |= more
			at = own.next(at, action)
			require.NotZero(t, at, "%s is no trace of %s", test, s.Product)
		}
	}
	return uses
}

func TestKeptAndNewTestsCatchEveryFaultyProgramAndTheOldOne(t *testing.T) {
	const mutants = 50
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*caseCount/2; seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		options := engine.PlanOptions{ExtraStates: pick(rng, 0, 0, 0, 1)}
		written := func(p program) *models.Behaviour {
			return parse(t, pick(rng, p.text(rng), p.text(rng), inComponent(p.text(rng)), p.network()))
		}
		p := randomProgram(rng, 1+rng.IntN(6), 1+rng.IntN(3))
		plan := planSince(t, written(p), options, nil)
		for range 3 {
			old, run := p, runOf(plan, sometimes(rng))
			p = old.mutant(rng, pick(rng, 0, 0, 1, 2))
			b := written(p)
			plan = planSince(t, b, options, run)
			minimal, step := p.minimal(), plan.Steps[0]
			want := engine.Guarantee{Strength: engine.Complete, MaxStates: len(minimal) + options.ExtraStates}
			require.Equal(t, []engine.Guarantee{want}, plan.Guarantees, "-seed %d", seed)
			got, err := engine.GuaranteeOf(t.Context(), b, step, nil)
			require.NoError(t, err)
			require.GreaterOrEqual(t, got.MaxStates, want.MaxStates, "-seed %d", seed)

			require.True(t, p.passesAll(allTests(step)), "-seed %d", seed)
			require.Equal(t, p.agrees(old, 0, 0), old.passesAll(step.Tests), "-seed %d: the old program", seed)
			for range mutants {
				mutant := minimal.mutant(rng, min(got.MaxStates-len(minimal), 2))
				require.Equal(t, p.agrees(mutant, 0, 0), mutant.passesAll(allTests(step)), "-seed %d: %v", seed, mutant)
			}
		}
	}
}

func TestOneEditRunsFewTestsAndManyDoNotPileThemUp(t *testing.T) {
	t.Parallel()
	const edits = 150
	rng := rand.New(rand.NewPCG(1, 0))
	text := func(p program) string { return p.text(rand.New(rand.NewPCG(1, 0))) }
	p := randomProgram(rng, 8, 5)
	plan := planOf(t, text(p), engine.PlanOptions{})
	var shares []float64
	longest := 0
	for range edits {
		p = p.mutant(rng, 0)
		plan = planOf(t, text(p), engine.PlanOptions{Since: runOf(plan, never)})
		length := asOneRun(plan).Steps[0].Length()
		shares = append(shares, float64(plan.Steps[0].Length())/float64(length))
		longest = max(longest, plan.FromScratch)
		require.Less(t, length, 1000+6*longest)
	}
	require.Less(t, slices.Sorted(slices.Values(shares))[edits/2], 0.5)
}

func traceOf(t *testing.T, actions ...string) models.Trace {
	trace := make(models.Trace, len(actions))
	for i, action := range actions {
		require.NoError(t, trace[i].UnmarshalText([]byte(action)))
	}
	return trace
}

func TestWhatBecomesOfAnEarlierTest(t *testing.T) {
	b := parse(t, "features f, g\ninitial s\ns -> t : ?a [f]\nt -> s : !x\nt -> s : !y\ns -> s : ?b !z !z")
	ax, ay := traceOf(t, "?a", "!x"), traceOf(t, "?a", "!y")
	bzz := traceOf(t, "?b", "!z", "!z", "delta")
	options := engine.PlanOptions{CoverageOnly: true, Tested: []models.Product{{"f"}}}
	for name, c := range map[string]struct {
		test engine.EarlierTest
		want string
	}{
		"another allowed answer": {engine.EarlierTest{Test: ax, Trace: ay, Passed: true}, "[] [?a !x]"},
		"it failed":              {engine.EarlierTest{Test: ax, Trace: ax}, "[?a !x] []"},
		"an answer that is now forbidden": {
			engine.EarlierTest{Test: ax, Trace: traceOf(t, "?a", "!gone"), Passed: true}, "[?a !x] []",
		},
		"a longer answer": {
			engine.EarlierTest{Test: traceOf(t, "?b", "!z", "?a", "!x"), Passed: true},
			fmt.Sprintf("[%s ?a !x delta] []", bzz),
		},
		"an input that is gone": {
			engine.EarlierTest{Test: traceOf(t, "?b", "!gone", "?gone", "?a", "!x"), Passed: true},
			fmt.Sprintf("[%s] []", bzz),
		},
	} {
		options.Since = []engine.EarlierProduct{
			{Product: models.Product{"f", "g"}, Tests: []engine.EarlierTest{{Test: ay, Passed: true}}},
			{Product: models.Product{"f", "lost"}, Tests: []engine.EarlierTest{{Test: ay, Passed: true}}},
			{Product: models.Product{"f"}, Tests: []engine.EarlierTest{c.test, c.test}},
		}
		step, _, err := engine.PlanProduct(t.Context(), b, models.Product{"f"}, options)
		require.NoError(t, err)
		require.Equal(t, c.want, fmt.Sprint(step.Tests, keptIn(step)), name)
	}
}

func TestAKeptTestDoesNotStandForAFailure(t *testing.T) {
	b := parse(t, "initial s\ns -> s : ?a !x")
	passed := traceOf(t, "?a", "!x", "delta", "?a", "!x")
	since := []engine.EarlierProduct{{Tests: []engine.EarlierTest{
		{Test: passed, Trace: passed, Passed: true},
		{Test: traceOf(t, "?a", "!wrong")},
	}}}
	step, _, err := engine.PlanProduct(t.Context(), b, nil, engine.PlanOptions{CoverageOnly: true, Since: since})
	require.NoError(t, err)
	require.Equal(t, "[?a !x delta] [?a !x delta ?a !x]", fmt.Sprint(step.Tests[:1], keptIn(step)))
}

func TestKeptProductsKeepWhatTheyVary(t *testing.T) {
	b := parse(t, "features f, g, h\ninitial s\ns -> s : ?a !x [f]")
	options := engine.PlanOptions{Vary: []*models.Formula{formula("g")}}
	before := planSince(t, b, options, nil)

	options.Vary = append(options.Vary, formula("g & h"))
	after := planSince(t, b, options, runOf(before, never))
	var products []models.Product
	for i, step := range after.Steps {
		products = append(products, step.Product)
		require.Equal(t, i < len(before.Steps), len(step.Tests) == 0, "%v", step)
	}
	unvaried, err := engine.Unvaried(t.Context(), b, products, options.Vary)
	require.NoError(t, err)
	require.Empty(t, unvaried)
}
