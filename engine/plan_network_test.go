package engine_test

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
)

// A flatRules is the flat form of a network by brute force, with the written transitions that each step uses.
type flatRules struct {
	*networktest.Flat
	model *models.Behaviour
	// These are by step.
	guards  []*models.Formula
	sources []models.StateID
	// numbers has the number of each written transition, and rows the length of its row.
	numbers map[networktest.Use]int
	rows    []int
}

func newFlatRules(t *testing.T, n *networktest.Network, flat *networktest.Flat) *flatRules {
	f := &flatRules{Flat: flat, model: parse(t, flat.Text()), numbers: map[networktest.Use]int{}}
	for _, s := range flat.Steps {
		f.guards = append(f.guards, formula(s.Guard))
		source := slices.Index(f.model.States, models.StateName(fmt.Sprint("s", s.From)))
		f.sources = append(f.sources, models.StateID(source))
	}
	for c, component := range n.Components {
		for r, rule := range component.Rules {
			for parameter := 0; parameter == 0 || parameter == 1 && rule.Each; parameter++ {
				f.numbers[networktest.Use{Component: c, Rule: r, Parameter: parameter}] = len(f.rows)
				f.rows = append(f.rows, len(rule.Actions))
			}
		}
	}
	return f
}

// uses has a bit for each written transition that the product's wanted steps from some states use, and
// ends has one for each whose last action they take.
func (f *flatRules) uses(p product, from states, wanted func(action string) bool) (uses, ends uint64) {
	for i, s := range f.Steps {
		if !from.has(f.sources[i]) || !wanted(s.Action) || !p.satisfies(f.guards[i]) {
			continue
		}
		for _, use := range s.Uses {
			position := use.Position
			use.Position = 0
			uses |= 1 << f.numbers[use]
			if position == f.rows[f.numbers[use]]-1 {
				ends |= 1 << f.numbers[use]
			}
		}
	}
	return uses, ends
}

func (f *flatRules) shown(p product) (uses, ends uint64) {
	return f.uses(p, project(f.model, p).reachable(), func(action string) bool { return action != "tau" })
}

// covered is like uses for what the tests of a step cover. It requires each to be a trace that ends in an
// observation if it can.
func (f *flatRules) covered(t *testing.T, s models.PlanStep) (uses, ends uint64) {
	own := project(f.model, product(s.Product))
	for _, test := range s.Tests {
		at := own.after()
		for _, action := range test {
			more, moreEnds := f.uses(product(s.Product), at, func(a string) bool { return a == action.String() })
			uses |= more
			ends |= moreEnds
			at = own.next(at, action)
			require.NotZero(t, at, "%s is no trace of %s", test, s.Product)
		}
		require.True(t, test[len(test)-1].IsObservation() || !own.canObserve(at), "%s could observe", test)
	}
	return uses, ends
}

func (f *flatRules) requireOptimalPlan(t *testing.T, spec *models.Behaviour, options engine.PlanOptions) {
	options.SearchTime = time.Hour
	plan, err := engine.Plan(t.Context(), spec, options)
	require.NoError(t, err)

	faulty := faultyForms{f.model}
	faulty.requireNoticing(t, plan, options)
	require.Empty(t, plan.Undecided)

	var masks []uint64
	var open, taken uint64
	for _, p := range productsOf(spec.Products().With(options.Where...)) {
		shown, _ := f.shown(p)
		goals := shown | faulty.goalsOf(p, options)
		masks = append(masks, goals)
		open |= goals
		uses, _ := f.uses(p, project(f.model, p).reachable(), func(string) bool { return true })
		taken |= uses
	}
	for i, written := range spec.Transitions {
		isListed := slices.Contains(plan.Dead, written)
		isDead := taken>>i&1 == 0
		require.True(t, isDead || !isListed, "%s is alive", written.Written.Text)
		require.True(t, isListed || !isDead || !strings.HasPrefix(written.Action.String(), "?a"), written.Written.Text)
	}
	for _, p := range options.Tested {
		shown, _ := f.shown(product(p))
		open &^= shown | faulty.goalsOf(product(p), options)
	}
	require.Len(t, plan.Steps, fewest(masks, open, map[uint64]int{}))
	require.Equal(t, len(plan.Steps), plan.LowerBound)
	for i, s := range plan.Steps {
		shown, ends := f.shown(product(s.Product))
		adds := open & shown
		require.Equal(t, bits.OnesCount64(adds), plan.Adds[i])
		covered, ended := f.covered(t, s)
		require.Zero(t, adds&^covered, "what %v leaves uncovered", s)
		require.Zero(t, adds&ends&^ended, "the rows that %v does not follow to their ends", s)
		open &^= adds
	}
}

func TestPlanOfANetworkAgainstItsFlatForm(t *testing.T) {
	const maxStates = 63
	t.Parallel()
	tried := uint64(0)
	cases := *caseCount / 2 // brute force takes long over each
	for seed := *firstSeed; seed < *firstSeed+cases; seed++ {
		g := networktest.NewGenerator(seed)
		n := g.Specification()
		flat := n.Flatten(maxStates)
		if flat == nil {
			continue
		}
		tried++
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Log(n.Text())
			spec := parse(t, n.Text())
			options := engine.PlanOptions{CoverageOnly: g.IntN(3) == 0}
			options.Where = where(pick(g.Rand, "true", "true", "!h"))
			for range g.IntN(3) {
				options.Tested = append(options.Tested, models.Product(pick(g.Rand, productsOf(spec.Products())...)))
			}
			rules := newFlatRules(t, n, flat)
			rules.requireOptimalPlan(t, spec, options)
			rules.requireOptimalPlan(t, spec, options.InParts())
		})
	}
	require.Greater(t, tried, cases/3)
}

func planOf(t testing.TB, text string, options engine.PlanOptions) *engine.TestPlan {
	plan, err := engine.Plan(t.Context(), parse(t, text), options)
	require.NoError(t, err)
	return plan
}

// store has a writer whose work only other components show, once they are open.
const store = `var rows : 0..2 = 0
var key : {none, red, blue} = none
component writer
  initial s
  s -> s : ?insert [rows < 2] / rows := rows + 1
  s -> s : ?delete !ok / rows := 0
  for k in {red, blue}: s -> s : ?set(k) !ok / key := k
  s -> s : ?clear / key := none
end
component counter
  initial shut
  shut -> open : ?login !ok
  open -> open : ?count !number(rows)
end
component reader
  initial s
  s -> s : ?get !value(key)
end
`

func TestPlanOfANetworkCatchesAnAssignmentThatIsLeftOut(t *testing.T) {
	checking := planOf(t, store, engine.PlanOptions{}).Steps[0].Tests
	inParts := planOf(t, store, engine.PlanOptions{}.InParts()).Steps[0].Tests
	covering := planOf(t, store, engine.PlanOptions{CoverageOnly: true}).Steps[0].Tests
	for _, assignment := range []string{"/ rows := rows + 1", "/ rows := 0", "/ key := k", "/ key := none"} {
		flat, err := engine.Flatten(t.Context(), parse(t, strings.Replace(store, assignment, "", 1)), engine.Scope{})
		require.NoError(t, err)
		fails := func(test models.Trace) bool { return !hasTrace(flat, test) }
		require.True(t, slices.ContainsFunc(checking, fails), assignment)
		require.True(t, slices.ContainsFunc(inParts, fails), assignment)
		require.False(t, slices.ContainsFunc(covering, fails), assignment)
	}
}

// hasTrace follows a trace, less its deltas, in a deterministic model without guards.
func hasTrace(b *models.Behaviour, trace models.Trace) bool {
	at := b.Initial
	for _, action := range trace {
		isNext := func(t models.Transition) bool { return t.From == at && t.Action == action }
		i := slices.IndexFunc(b.Transitions, isNext)
		if i >= 0 {
			at = b.Transitions[i].To
		} else if action != models.Delta() {
			return false
		}
	}
	return true
}

func TestPlanOfANetworkLetsTheOtherComponentsFinish(t *testing.T) {
	plan := planOf(t, `component door
		initial shut
		shut -> open : ?pull
		open -> shut : ?push !bang
		end
		component lamp
		initial off
		off -> on : ?pull !light
		end`, engine.PlanOptions{CoverageOnly: true}.InParts())
	require.Contains(t, fmt.Sprint(plan.Steps[0].Tests), "?pull !light ?push !bang")
}

func TestPlanOfANetworkObservesNewSilenceAndWithdrawnOutputs(t *testing.T) {
	const text = `features quiet, extra
		constraint extra => quiet
		var loud : bool = false
		initial s
		s -> s : ?louder / loud := true
		s -> t : ?a
		t -> s : !y
		t -> s : !x [loud & !quiet]
		s -> u : ?b
		u -> s : tau [!quiet]
		s -> s : ?c [extra]`
	options := engine.PlanOptions{Tested: []models.Product{{}}, CoverageOnly: true}
	for _, options := range []engine.PlanOptions{options, options.InParts()} {
		steps := planOf(t, text, options).Steps
		require.Equal(t, "[{quiet,extra [?louder ?a !y ?b delta ?c delta] []}]", fmt.Sprint(steps))
	}
}

// switchedDevices returns optional devices that read one switch.
func switchedDevices(count int) string {
	var text strings.Builder
	text.WriteString("var mains : bool = true\ninitial s\ns -> s : ?flip / mains := !mains\n")
	for i := range count {
		fmt.Fprintf(&text, "features f%[1]d\ncomponent device%[1]d [f%[1]d]\ninitial off\n", i)
		fmt.Fprintf(&text, "off -> on : ?on%[1]d !ready%[1]d [mains]\non -> off : ?off%[1]d\nend\n", i)
	}
	return text.String()
}

func TestPlanOfManyDevicesNeedsNoFlatForm(t *testing.T) {
	const count = 60
	plan := planOf(t, switchedDevices(count), engine.PlanOptions{})
	require.Equal(t, []int{1 + 2*count}, plan.Adds)
}

func BenchmarkPlanOfDevices(b *testing.B) {
	for _, count := range []int{100, 1000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				require.Len(b, planOf(b, switchedDevices(count), engine.PlanOptions{}).Steps, 1)
			}
		})
	}
}

// The last link is reached only after all the others, and with one token or more there are 2^50 states.
func TestPlanReachesTheEndOfALongChain(t *testing.T) {
	const links = 50
	var text strings.Builder
	for i := range links {
		fmt.Fprintf(&text, "hide token%[2]d\ncomponent link%[1]d\ninitial a\n", i, i+1)
		fmt.Fprintf(&text, "a -> b : ?token%[1]d !got%[1]d\nb -> a : ?pass%[1]d !token%[2]d\nend\n", i, i+1)
	}
	plan := planOf(t, text.String(), engine.PlanOptions{CoverageOnly: true})
	require.Equal(t, []int{2 * links}, plan.Adds)
	require.Contains(t, fmt.Sprint(plan.Steps[0].Tests), fmt.Sprint("!got", links-1, " ?pass", links-1))
}

// The cone of the lamp has 2^40 states, and its guard does not say that it needs f.
func TestPlanStopsExploringAHugeConeOnceEveryRuleIsReached(t *testing.T) {
	const switches = 40
	text := "features f\nvar on : bool = false\ncomponent lamp\ninitial s\ns -> s : ?look !lit [on]\nend\n"
	for i := range switches {
		text += fmt.Sprintf("component c%[1]d [f]\ninitial a\na -> b : ?up%[1]d / on := true\nend\n", i)
	}
	plan := planOf(t, text, engine.PlanOptions{CoverageOnly: true})
	require.Equal(t, []int{1 + switches}, plan.Adds)
	require.Equal(t, 1, plan.LowerBound)
}
