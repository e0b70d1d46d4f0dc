package engine_test

// The plain interpreter, which checks the engine's answers, is itself held to brute force here.

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/reference"
	"spinal/models"
)

func together(products []product) reference.Products {
	return reference.Merged(func(f *models.Formula) bool {
		return slices.ContainsFunc(products, func(p product) bool { return p.satisfies(f) })
	})
}

// interpreted returns the interpreter's setting for some products, which are merged if they are several.
func (c *randomCase) interpreted(t *testing.T, products []product, tested ...models.Product) *reference.Setting {
	of := together(products)
	if len(products) == 1 {
		of = reference.One(c.spec.Features, models.Product(products[0]))
	}
	spec := reference.New(t.Context(), c.spec)
	s := &reference.Setting{Spec: spec.Project(of), Impl: reference.New(t.Context(), c.impl).Project(of)}
	if c.completes() {
		s.Impl = s.Impl.Completed(spec)
	}
	for _, one := range tested {
		s.Tested = append(s.Tested, spec.Project(reference.One(c.spec.Features, one)))
	}
	return s
}

// completes picks about a quarter of the cases, always the same.
func (c *randomCase) completes() bool { return len(c.impl.Transitions)%4 == 0 }

// traceOf returns a trace that mostly keeps to a projection.
func (c *randomCase) traceOf(l lts) (trace models.Trace) {
	for range 1 + c.IntN(7) {
		action := pick(c.Rand, actions...)
		for tries := 0; tries < 6 && l.next(l.after(trace...), action) == 0; tries++ {
			action = pick(c.Rand, actions...)
		}
		trace = append(trace, action)
	}
	return trace
}

func TestTheInterpreterAcceptsJustTheWitnessesThatBruteForceDoes(t *testing.T) {
	accepted := map[string]int{}
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		products := pick(c.Rand, c.products, []product{pick(c.Rand, c.products...)})
		want := c.setting(engine.CheckOptions{Complete: c.completes()}, products, products)
		got := c.interpreted(t, products, models.Product(c.tested))
		for range 20 {
			trace := c.traceOf(want.m)
			same := func(check string, isWitness bool, err error) {
				require.Equal(t, isWitness, err == nil, "%s: %s for %v: %v", check, trace, products, err)
				if isWitness {
					accepted[check]++
				}
			}
			w := &engine.Witness{Trace: trace, NewAt: c.IntN(len(trace))}
			same("full", want.refutes(engine.Full, w), got.Full(trace))
			same("old", want.refutes(engine.Old, w), got.Old(trace))
			same("spinal", want.refutes(engine.Spinal, w), got.Spinal(trace))
			same("inputs", want.blocksAt(want.at(trace[:len(trace)-1]...), trace[len(trace)-1]), got.Blocked(trace))
			for w.NewAt = range trace {
				if want.s.after(trace[:w.NewAt]...) != 0 {
					listed := pick(c.Rand, want.spines(trace[:w.NewAt])...).trace()
					err := got.Orthogonal(trace, w.NewAt, []models.Trace{listed})
					same("orthogonal", want.refutes(engine.Orthogonal, w), err)
				}
			}
			isForbidden := func(a models.Action) bool { return want.s.next(want.s.after(trace...), a) == 0 }
			allowed := slices.DeleteFunc(slices.Clone(actions[2:]), isForbidden)
			require.ElementsMatch(t, allowed, got.Spec.Observations(trace))
		}
	})
	require.Len(t, accepted, 5, "some check has had no witness")
}

// trial returns a trial of the products in scope.
func (c *randomCase) trial(t *testing.T, tested ...models.Product) reference.Trial {
	l := load.New(t.Context(), c.spec, c.impl)
	space := l.Space(l.Model.With(c.scope.Where...))
	scope := reference.Scope{Model: space.Model}
	scope.Clauses, scope.Solution, scope.Guarding = space.Snapshot()
	return reference.Trial{
		Spec:      c.spec,
		Impl:      c.impl,
		Scope:     scope,
		ImplScope: scope,
		Tested:    tested,
		Effort:    pick(c.Rand, 50_000, 50_000, 50_000, 1+c.IntN(3_000)),
		Seed:      c.Uint64(),
	}
}

var refutedBy = map[reference.Check]engine.Property{
	reference.Old:        engine.Old,
	reference.Spinal:     engine.Spinal,
	reference.Orthogonal: engine.Orthogonal,
	reference.Full:       engine.Full,
}

func TestRandomWalksFindManyViolationsAndNothingElse(t *testing.T) {
	failing, found := map[reference.Check]int{}, map[reference.Check]int{}
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		trial := c.trial(t, models.Product(c.tested))
		trial.Merged = c.IntN(4) == 0
		trial.Complete = c.completes()
		settingOf := func(p product) setting {
			products := []product{p}
			if trial.Merged {
				products = c.products
			}
			return c.setting(engine.CheckOptions{Complete: trial.Complete}, products, products)
		}
		findings := trial.Run()
		require.Equal(t, findings, trial.Run())
		for _, f := range findings {
			require.True(t, trial.Merged || c.some(func(p product) bool { return slices.Equal(p, product(f.Product)) }))
			s, last := settingOf(product(f.Product)), len(f.Trace)-1
			if f.Check == reference.Inputs {
				require.True(t, s.blocksAt(s.at(f.Trace[:last]...), f.Trace[last]), "%+v", f)
			} else {
				witness := &engine.Witness{Trace: f.Trace, NewAt: f.NewAt}
				require.True(t, s.refutes(refutedBy[f.Check], witness), "%+v", f)
			}
		}
		for check := range reference.Inputs + 1 {
			fails := func(p product) bool {
				if check == reference.Inputs {
					return settingOf(p).blocks()
				}
				return settingOf(p).fails(refutedBy[check])
			}
			if c.some(fails) {
				failing[check]++
			}
			if slices.ContainsFunc(findings, func(f reference.Finding) bool { return f.Check == check }) {
				found[check]++
			}
		}
	})
	for check := range reference.Inputs + 1 {
		t.Logf("check %d: %d of %d", check, found[check], failing[check])
		require.Greater(t, 4*found[check], failing[check], "check %d", check)
	}
}

func TestRandomWalksFindOnlyViolationsWithSeveralTestedProducts(t *testing.T) {
	found := 0
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		tested := c.someProducts(2 + c.IntN(maxTested-1))
		for _, f := range c.trial(t, tested...).Run() {
			if property, isProperty := refutedBy[f.Check]; isProperty {
				found++
				require.True(t, c.several(product(f.Product), tested).fails(property), "%+v", f)
			}
		}
	})
	require.Positive(t, found)
}
