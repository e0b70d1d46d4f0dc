package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/behaviour/stuck"
	"spinal/models"
)

// In a mask of goals, the transitions have the bits below this one, and each feature two above.
const firstFaultBit = 54

// A faultyForms is a flat model, whose features can be stuck.
type faultyForms struct{ *models.Behaviour }

func (b faultyForms) bit(f engine.StuckFeature) uint64 {
	id, _ := b.Features.Lookup(f.Feature)
	if f.On {
		return 2 << (firstFaultBit + 2*int(id))
	}
	return 1 << (firstFaultBit + 2*int(id))
}

func (b faultyForms) mask(faults []engine.StuckFeature) (mask uint64) {
	for _, f := range faults {
		mask |= b.bit(f)
	}
	return mask
}

// where has a bit for each fault of a product whose mutant is wanted.
func (b faultyForms) where(p product, wanted func(mutant lts) bool) (mask uint64) {
	for _, feature := range b.Features.Features {
		isOn := slices.Contains(p, feature.Name)
		mutant := slices.DeleteFunc(slices.Clone(p), func(name models.FeatureName) bool { return name == feature.Name })
		if !isOn {
			mutant = append(mutant, feature.Name)
		}
		if wanted(project(b.Behaviour, mutant)) {
			mask |= b.bit(engine.StuckFeature{Feature: feature.Name, On: !isOn})
		}
	}
	return mask
}

// noticeable has a bit for each fault that some trace of the product notices.
func (b faultyForms) noticeable(p product) uint64 {
	own := project(b.Behaviour, p)
	return b.where(p, func(mutant lts) bool {
		pairs := [][2]states{{own.after(), mutant.after()}}
		for i := 0; i < len(pairs); i++ { //nolint:intrange // the list grows
			for _, s := range own.steps {
				if s.action == models.Tau() || !pairs[i][0].has(s.from) {
					continue
				}
				next := [2]states{own.next(pairs[i][0], s.action), mutant.next(pairs[i][1], s.action)}
				if next[1] == 0 {
					return true
				}
				if !slices.Contains(pairs, next) {
					pairs = append(pairs, next)
				}
			}
		}
		return false
	})
}

// noticedBy has a bit for each fault that one of the step's tests notices.
func (b faultyForms) noticedBy(s models.PlanStep) uint64 {
	return b.where(product(s.Product), func(mutant lts) bool {
		return slices.ContainsFunc(s.Tests, func(test models.Trace) bool { return mutant.after(test...) == 0 })
	})
}

// goalsOf is like noticeable, and has no bit if the plan is for coverage only.
func (b faultyForms) goalsOf(p product, options engine.PlanOptions) uint64 {
	if options.CoverageOnly {
		return 0
	}
	return b.noticeable(p)
}

// requireNoticing checks all that a plan says of faults, but for the number of its products.
func (b faultyForms) requireNoticing(t *testing.T, plan *engine.TestPlan, options engine.PlanOptions) {
	t.Helper()
	var open, tested uint64
	for _, p := range productsOf(b.Products().With(options.Where...)) {
		open |= b.goalsOf(p, options)
	}
	for _, p := range options.Tested {
		tested |= b.goalsOf(product(p), options)
	}
	open &^= tested
	require.Zero(t, b.mask(plan.Unnoticeable)&(open|tested), "%v can be noticed", plan.Unnoticeable)
	for i, s := range plan.Steps {
		claimed := b.mask(plan.Notices[i])
		require.Zero(t, claimed&^b.noticedBy(s), "step %d does not notice all of %v", i, plan.Notices[i])
		open &^= claimed
	}
	require.Zero(t, open&^b.mask(plan.Undecided), "what is missed without a word")
}

// These networks have more kinds of rules than those with which coverage is tested, and more components.
func TestPlanOfAVariedNetworkNoticesJustWhatItCan(t *testing.T) {
	t.Parallel()
	const leastStates, mostStates = 4, 63
	for seed := *firstSeed; seed < *firstSeed+*caseCount/2; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			pair := networktest.NewGenerator(seed).Pair(leastStates, mostStates)
			t.Log(pair.Spec.Text())
			plan := planOf(t, pair.Spec.Text(), engine.PlanOptions{}.InParts())
			faultyForms{parse(t, pair.FlatSpec.Text())}.requireNoticing(t, plan, engine.PlanOptions{})
			require.Empty(t, plan.Undecided)
		})
	}
}

// With few steps the searches are cut short everywhere. A fault may then be undecided, but none is lost without a word,
// and the lower bound stays one.
func TestPlanWithTinyBudgetsClaimsOnlyWhatItKnows(t *testing.T) {
	t.Parallel()
	const maxStates = 63
	undecided := 0
	try := func(t *testing.T, spec, flat *models.Behaviour, budget stuck.Budget) {
		exact, err := engine.Plan(t.Context(), spec, engine.PlanOptions{})
		require.NoError(t, err)
		plan, err := engine.Plan(t.Context(), spec, engine.PlanOptions{}.WithBudget(budget))
		require.NoError(t, err)
		faultyForms{flat}.requireNoticing(t, plan, engine.PlanOptions{})
		require.LessOrEqual(t, plan.LowerBound, len(exact.Steps))
		require.Subset(t, slices.Concat(plan.Unnoticeable, plan.Undecided), exact.Unnoticeable)
		undecided += len(plan.Undecided)
	}
	for seed := *firstSeed; seed < *firstSeed+*caseCount/2; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newRandomCase(seed)
			budget := stuck.Budget{Each: 1 + c.IntN(60), Shared: c.IntN(2) * c.IntN(2000)}
			try(t, c.spec, c.spec, budget)
			n := networktest.NewGenerator(seed).Specification()
			if flat := n.Flatten(maxStates); flat != nil {
				try(t, parse(t, n.Text()), parse(t, flat.Text()), budget)
			}
		})
	}
	require.NotZero(t, undecided, "no search was cut short")
}

// describe returns each step's product with the faults that it notices, and then those that none does.
func describe(plan *engine.TestPlan) string {
	var lines []string
	for i, s := range plan.Steps {
		lines = append(lines, fmt.Sprint(s.Product, " notices ", plan.Notices[i]))
	}
	return strings.Join(append(lines, fmt.Sprint("not ", plan.Unnoticeable, plan.Undecided)), "; ")
}

const safe = `features delay
var tries : 0..2 = 0
initial s
s -> s : ?open !wait  [delay & tries == 1 | tries == 2]
s -> s : ?open !wrong [else] / tries := tries + 1
`

func TestPlanTakesAProductThatAddsNoTransitionToNoticeAFeature(t *testing.T) {
	require.Len(t, planOf(t, safe, engine.PlanOptions{CoverageOnly: true}).Steps, 1)

	plan := planOf(t, safe, engine.PlanOptions{})
	require.Equal(t, "delay notices [{delay false}];  notices [{delay true}]; not [] []", describe(plan))
	require.Equal(t, []int{2, 0}, plan.Adds)
	require.Equal(t, 2, plan.LowerBound)

	plan = planOf(t, safe, engine.PlanOptions{Tested: []models.Product{{"delay"}}})
	require.Equal(t, " notices [{delay true}]; not [] []", describe(plan))
}

func TestPlanSaysWhichFeaturesNoTestCanNotice(t *testing.T) {
	const text = `features extra, detour, always
		constraint always
		initial s
		s -> s : ?more [extra]
		s -> t : ?go [detour]
		s -> u : ?go [!detour]
		t -> s : !done [always]
		u -> s : !done`
	plan := planOf(t, text, engine.PlanOptions{Scope: engine.Scope{Where: where("always")}})
	want := []engine.StuckFeature{{"extra", true}, {"detour", false}, {"detour", true}}
	require.Equal(t, want, plan.Unnoticeable)
	require.Empty(t, plan.Undecided)
}

// Without the feature, the model lacks ?arm. A program that ignores it would pass "?arm delta".
func TestPlanPrefersATestThatAProgramFailsEvenIfItIgnoresAnInput(t *testing.T) {
	const text = `features alarm, demo
		initial off
		off -> off : ?shake
		off -> set : ?arm [alarm | demo]
		set -> soon : ?shake
		soon -> ring : ?shake
		ring -> off : !ring`
	plan := planOf(t, text, engine.PlanOptions{Tested: []models.Product{{}, {"demo"}}})
	require.Equal(t, "[{alarm [?arm ?shake ?shake !ring] []}]", fmt.Sprint(plan.Steps))
}

func TestPlanNoticesAComponentThatAnswersAnothersInput(t *testing.T) {
	const text = `features bell
		component door
		  initial s
		  s -> s : ?push
		end
		component bell [bell]
		  initial s
		  s -> s : ?push !ding
		end`
	plan := planOf(t, text, engine.PlanOptions{})
	require.Equal(t, "bell notices [{bell false}];  notices [{bell true}]; not [] []", describe(plan))
}

// The lamp's slice falls silent without the feature, and the whole never does.
func TestPlanKnowsThatSilenceOfOneComponentCannotBeSeenBesideAClock(t *testing.T) {
	const text = `features hum, clock
		component lamp
		  initial s
		  s -> s : !hum [hum]
		end
		component clock [clock]
		  initial s
		  s -> s : !tick
		end`
	plan := planOf(t, text, engine.PlanOptions{Scope: engine.Scope{Where: where("clock")}})
	require.Equal(t, "hum,clock notices [{hum false} {clock false}]; not [{hum true}] []", describe(plan))
}

// manyLamps has lamps that all hear one ?reset, so that no slice is smaller than the whole. A dimmer changes what the
// last lamp shows, but only once that is on and its fuse has been pulled.
func manyLamps(count int) string {
	text := "features dimmer\nvar low : bool = false\n"
	for i := range count {
		text += fmt.Sprintf(`component lamp%[1]d
			initial off
			off -> on : ?on%[1]d
			on -> off : ?reset
			end
			`, i)
	}
	return text + `component knob
		initial s
		s -> s : ?turn [dimmer] / low := true
		s -> s : ?turn [!dimmer]
		s -> s : ?reset / low := false
		end
		component meter
		initial shut
		shut -> ajar : ?unlock
		ajar -> wide : ?open
		wide -> bare : ?unplug
		bare -> bare : ?measure !level(low)
		bare -> shut : ?reset
		end`
}

func TestPlanFindsAFeatureDeepInALargeNetwork(t *testing.T) {
	plan := planOf(t, manyLamps(40), engine.PlanOptions{})
	require.Equal(t, "dimmer notices [{dimmer false}];  notices [{dimmer true}]; not [] []", describe(plan))
}

func TestPlanLeavesAFeatureUndecidedOnceItsTimeIsUp(t *testing.T) {
	budget := stuck.DefaultBudget
	budget.Until = time.Now()
	plan := planOf(t, safe, engine.PlanOptions{}.WithBudget(budget))
	require.Equal(t, " notices []; not [] [{delay false} {delay true}]", describe(plan))
}
