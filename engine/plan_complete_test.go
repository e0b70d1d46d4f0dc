package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"spinal/models/format"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

// A reaction is what a deterministic program does with an input. Each letter of the outputs is one.
type reaction struct {
	outputs string
	to      int
}

// A program has its reactions by stable state and input. It starts in state 0.
type program [][]reaction

func randomReaction(rng *rand.Rand, states int) reaction {
	return reaction{outputs: pick(rng, "", "", "x", "x", "y", "xy", "xx"), to: rng.IntN(states)}
}

func randomProgram(rng *rand.Rand, states, inputs int) program {
	p := make(program, states)
	for s := range p {
		for range inputs {
			p[s] = append(p[s], randomReaction(rng, states))
		}
	}
	return p
}

// text returns the program as a model, with some taus on the way.
func (p program) text(rng *rand.Rand) string {
	var text strings.Builder
	text.WriteString("initial s0\n")
	for s, reactions := range p {
		for input, r := range reactions {
			row := []string{fmt.Sprint("?i", input)}
			for _, output := range r.outputs {
				row = append(row, "!"+string(output))
			}
			if rng.IntN(4) == 0 {
				row = slices.Insert(row, 1+rng.IntN(len(row)), "tau")
			}
			from := fmt.Sprint("s", s)
			for i, action := range row {
				to := fmt.Sprintf("t%d_%d_%d", s, input, i)
				if i == len(row)-1 {
					to = fmt.Sprint("s", r.to)
				}
				fmt.Fprintf(&text, "%s -> %s : %s\n", from, to, action)
				from = to
			}
		}
	}
	return text.String()
}

func inComponent(text string) string { return "component c\n" + text + "\nend\n" }

// network returns the program as two components. One takes the inputs and keeps the state in a variable. It tells the
// other by a hidden signal what to answer, and waits until that has been done.
func (p program) network() string {
	var control, voice strings.Builder
	fmt.Fprintf(&control, "var state : 0..%d = 0\nhide say, said\ncomponent control\ninitial ready\n", len(p))
	control.WriteString("waiting -> ready : ?said\n")
	voice.WriteString("component voice\ninitial quiet\n")
	for s, reactions := range p {
		for input, r := range reactions {
			const order = "ready -> waiting : ?i%[1]d !say(%[2]d, %[1]d) [state == %[2]d] / state := %[3]d\n"
			fmt.Fprintf(&control, order, input, s, r.to)
			fmt.Fprintf(&voice, "quiet -> quiet : ?say(%d, %d)", s, input)
			for _, output := range r.outputs {
				fmt.Fprintf(&voice, " !%c", output)
			}
			voice.WriteString(" !said\n")
		}
	}
	return control.String() + "end\n" + voice.String() + "end\n"
}

// agrees reports whether a state of p and one of other answer every word alike.
func (p program) agrees(other program, s, t int) bool {
	seen := map[[2]int]bool{}
	for queue := [][2]int{{s, t}}; len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]] = true
		for input, r := range p[queue[0][0]] {
			theirs := other[queue[0][1]][input]
			if r.outputs != theirs.outputs {
				return false
			}
			queue = append(queue, [2]int{r.to, theirs.to})
		}
	}
	return true
}

// minimal returns the program with one state for each class of those that it reaches.
func (p program) minimal() (minimal program) {
	members := []int{0}
	for i := 0; i < len(members); i++ {
		reactions := slices.Clone(p[members[i]])
		for input, r := range reactions {
			class := slices.IndexFunc(members, func(s int) bool { return p.agrees(p, s, r.to) })
			if class < 0 {
				class = len(members)
				members = append(members, r.to)
			}
			reactions[input].to = class
		}
		minimal = append(minimal, reactions)
	}
	return minimal
}

// withCopy returns the program with one more state, which is equivalent to another and has some of its ways in.
func (p program) withCopy(rng *rand.Rand) (larger program) {
	original := rng.IntN(len(p))
	for _, reactions := range append(slices.Clone(p), p[original]) {
		reactions = slices.Clone(reactions)
		for input, r := range reactions {
			if r.to == original && rng.IntN(2) == 0 {
				reactions[input].to = len(p)
			}
		}
		larger = append(larger, reactions)
	}
	return larger
}

// mutant returns the program with more states, and a fault or two in its last one or any other.
func (p program) mutant(rng *rand.Rand, extraStates int) program {
	mutant := slices.Clone(p)
	for range extraStates {
		mutant = mutant.withCopy(rng)
	}
	for range 1 + rng.IntN(2) {
		s := pick(rng, len(mutant)-1, rng.IntN(len(mutant)))
		mutant[s] = slices.Clone(mutant[s])
		r := &mutant[s][rng.IntN(len(mutant[s]))]
		other := randomReaction(rng, len(mutant))
		*r = pick(rng, other, reaction{r.outputs, other.to}, reaction{r.outputs + "x", r.to})
	}
	return mutant
}

// passes runs a test as a pipe would: outputs that have not been observed wait their turn.
func (p program) passes(test models.Trace) bool {
	state, waiting := 0, ""
	for _, action := range test {
		switch {
		case action.Kind == models.Input:
			r := p[state][action.Name[1]-'0']
			state = r.to
			waiting += r.outputs
		case action == models.Delta() && waiting != "", !strings.HasPrefix(waiting, action.Name):
			return false
		default:
			waiting = waiting[len(action.Name):]
		}
	}
	return true
}

func (p program) passesAll(tests []models.Trace) bool {
	return !slices.ContainsFunc(tests, func(test models.Trace) bool { return !p.passes(test) })
}

func TestPlanCatchesEveryFaultyProgramWithinItsBound(t *testing.T) {
	const mutants = 100
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		rng := rand.New(rand.NewPCG(seed, 0))
		extraStates := int(seed % 3)
		p := randomProgram(rng, 1+rng.IntN(6), 1+rng.IntN(3))
		if rng.IntN(3) == 0 {
			p = p.withCopy(rng)
		}
		minimal := p.minimal()
		want := engine.Guarantee{Strength: engine.Complete, MaxStates: len(minimal) + extraStates}
		for _, text := range []string{p.text(rng), inComponent(p.text(rng)), p.network()} {
			plan := planOf(t, text, engine.PlanOptions{ExtraStates: extraStates})
			require.Equal(t, []engine.Guarantee{want}, plan.Guarantees, "-seed %d\n%s", seed, text)

			tests := plan.Steps[0].Tests
			require.True(t, p.passesAll(tests), "-seed %d\n%s", seed, text)
			for range mutants {
				mutant := minimal.mutant(rng, extraStates)
				require.Equal(t, p.agrees(mutant, 0, 0), mutant.passesAll(tests), "-seed %d: %v", seed, mutant)
			}
		}
	}
}

// A comparison follows the right states of a system and some wrong ones side by side.
type comparison struct {
	lts
	// ignores says that the wrong ones ignore an input that they lack. Otherwise it tells nothing.
	ignores bool
}

// tellsApart reports whether a test observes where a program in the wrong states may do what the right ones forbid.
func (l comparison) tellsApart(test models.Trace, right, wrong states) bool {
	for _, action := range test {
		if action.IsObservation() && l.forbidsSome(right, wrong) {
			return true
		}
		right, wrong = l.beside(right, wrong, action)
	}
	return false
}

func (l lts) forbidsSome(right, wrong states) bool {
	return slices.ContainsFunc(actions, func(a models.Action) bool {
		return a.IsObservation() && l.next(right, a) == 0 && l.next(wrong, a) != 0
	})
}

func (l lts) canObserve(at states) bool {
	return slices.ContainsFunc(l.steps, func(s step) bool { return at.has(s.from) && s.action.IsObservation() })
}

func (l comparison) beside(right, wrong states, a models.Action) (_, _ states) {
	if next := l.next(wrong, a); next != 0 || a.IsObservation() || !l.ignores {
		wrong = next
	}
	return l.next(right, a), wrong
}

func (l comparison) canTellApart(right, wrong states) bool {
	next := func(p [2]states, a models.Action) ([2]states, bool) {
		p[0], p[1] = l.beside(p[0], p[1], a)
		return p, p[0] != 0 && p[1] != 0
	}
	return exists([2]states{right, wrong}, next, func(p [2]states) bool {
		return l.canObserve(p[0]) && l.forbidsSome(p[0], p[1])
	})
}

// checksArrival reports whether a test takes the step, and then tells where it is from the wrong states, or
// is where nothing can.
func (l comparison) checksArrival(tests []models.Trace, s step, wrong states) bool {
	for _, test := range tests {
		for i, action := range test {
			if action != s.action || !l.after(test[:i]...).has(s.from) {
				continue
			}
			right := l.after(test[:i+1]...)
			if l.tellsApart(test[i+1:], right, wrong) || !l.canTellApart(right, wrong) {
				return true
			}
		}
	}
	return false
}

// A wrong state with a tau is left out: a program does not stay there.
func TestPlanTellsEachTargetApartWhereAnythingCan(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		requireArrivals(t, c, c.spec)
		requireArrivals(t, c, wrapped(t, c.spec))
	})
}

// wrapped returns a flat model as a network of one component.
func wrapped(t *testing.T, b *models.Behaviour) *models.Behaviour {
	text, err := format.Writer{}.Behaviour(b, format.IOFTS)
	require.NoError(t, err)
	header, body, _ := strings.Cut(string(text), "initial ")
	return parse(t, header+inComponent("initial "+body))
}

// requireArrivals checks the plan of a model that has the transitions of the case's specification.
func requireArrivals(t *testing.T, c *randomCase, spec *models.Behaviour) {
	plan, err := engine.Plan(t.Context(), spec, engine.PlanOptions{})
	require.NoError(t, err)
	requireArrivalsOf(t, c.spec, plan)
}

func requireArrivalsOf(t *testing.T, flat *models.Behaviour, plan *engine.TestPlan) {
	var done uint64
	for k, s := range plan.Steps {
		own := project(flat, product(s.Product))
		adds := live(flat, product(s.Product)) &^ done
		done |= adds
		if plan.Guarantees[k].Strength == engine.Complete {
			continue
		}
		for i, transition := range flat.Transitions {
			for state := range models.StateID(len(flat.States)) {
				wrong := states(1) << state
				if adds>>i&1 == 1 && own.reachable().has(state) && own.image(wrong, models.Tau()) == 0 {
					for _, ignores := range []bool{false, true} {
						checked := comparison{own, ignores}.checksArrival(s.Tests, stepOf(transition), wrong)
						require.True(t, checked, "transition %d against state %d in %v", i, state, s)
					}
				}
			}
		}
	}
}

func TestPlanPrefersAnInputThatBothStatesHave(t *testing.T) {
	const lamp = `initial off
		off -> on : ?a_on !ok
		on -> off : ?b_off !ok
		off -> off : ?state !dark
		on -> on : ?state !lit`
	for _, text := range []string{lamp, "var unused : bool = false\n" + lamp} {
		plan, err := engine.Plan(t.Context(), parse(t, text), engine.PlanOptions{})
		require.NoError(t, err)
		tests := strings.ReplaceAll(fmt.Sprint(plan.Steps[0].Tests), " delta", "")
		require.Contains(t, tests, "?b_off !ok ?state !dark")
	}
}

func TestPlanSaysWhyItIsNotComplete(t *testing.T) {
	for reason, text := range map[string]string{
		"the product is not deterministic":                            "s -> t : ?a\nt -> s : !x\nt -> s : !y",
		"the product does not always fall silent":                     "s -> t : ?a\nt -> t : !x",
		"the product does not take every input in every stable state": "s -> t : ?a\nt -> s : ?b",
	} {
		for _, text := range []string{"initial s\n" + text, inComponent("initial s\n" + text)} {
			plan := planOf(t, text, engine.PlanOptions{})
			require.Equal(t, []engine.Guarantee{{Strength: engine.Arriving, Reason: reason}}, plan.Guarantees)
		}
	}
}

func TestPlanTestsAProductAsAWholeUpToItsLimit(t *testing.T) {
	counter := func(states int) string {
		return fmt.Sprintf(`features big
			var n : 0..%[1]d = 0
			initial s
			s -> s : ?up [big & n < %[1]d] / n := n + 1
			s -> s : ?up [else]`, states-1)
	}
	require.Equal(t, engine.Complete, planOf(t, counter(256), engine.PlanOptions{}).Guarantees[0].Strength)

	want := engine.Guarantee{Strength: engine.Arriving, InParts: true}
	want.Reason = "the product has more than 256 flat states"
	require.Equal(t, []engine.Guarantee{want}, planOf(t, counter(257), engine.PlanOptions{}).Guarantees)

	onlySmall := engine.PlanOptions{Scope: engine.Scope{Where: where("!big")}}
	require.Equal(t, engine.Complete, planOf(t, counter(257), onlySmall).Guarantees[0].Strength)
}

func TestOneComponentWithoutVariablesHasNoLimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	text := randomProgram(rng, 300, 2).text(rng)
	flat := planOf(t, text, engine.PlanOptions{})
	require.Equal(t, engine.Complete, flat.Guarantees[0].Strength)
	require.Equal(t, flat.Guarantees, planOf(t, inComponent(text), engine.PlanOptions{}).Guarantees)
}

func TestPlanRefusesExtraStatesThatItCannotAllowFor(t *testing.T) {
	b := parse(t, "initial s\ns -> s : ?a")
	for _, options := range []engine.PlanOptions{
		{ExtraStates: -1}, {ExtraStates: 1 << 30}, {ExtraStates: 1, CoverageOnly: true},
	} {
		_, err := engine.Plan(t.Context(), b, options)
		require.ErrorContains(t, err, "extra states")
	}
}

// Ten times the transitions may take at most 15 times as long, where the plan grows no faster. Without its
// first transition, the machine lacks an input.
func BenchmarkPlanOfAMachine(b *testing.B) {
	const inputs = 5
	for _, lacksInput := range []bool{false, true} {
		for _, states := range []int{200, 2000, 20_000} {
			b.Run(fmt.Sprintf("lacksInput=%t/%d", lacksInput, states), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(1, 0))
				spec := parse(b, randomProgram(rng, states, inputs).text(rng))
				if lacksInput {
					spec.Transitions = spec.Transitions[1:]
				}
				for b.Loop() {
					plan, err := engine.Plan(b.Context(), spec, engine.PlanOptions{})
					require.NoError(b, err)
					require.Equal(b, lacksInput, plan.Guarantees[0].Strength == engine.Arriving)
					b.ReportMetric(float64(plan.Steps[0].Length()), "actions")
				}
			})
		}
	}
}
