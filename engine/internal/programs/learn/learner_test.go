package learn

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	"spinal/internal/seeded"
	"spinal/models"
)

var someAnswers = [][]string{{}, {"x"}, {"x"}, {"y"}, {"x", "y"}}

// looseSpec returns a specification that the program conforms to, but with fewer inputs, more outputs,
// taus, and perhaps a choice of targets. Some transitions need the feature f.
func looseSpec(rng *rand.Rand, p *program) *models.Behaviour {
	exact := p.model()
	var b models.BehaviourBuilder
	for _, name := range exact.States {
		b.State(name)
	}
	anywhere := func() models.StateID { return models.StateID(rng.IntN(len(exact.States))) }
	for _, t := range exact.Transitions {
		if t.Action.Kind == models.Input && rng.IntN(8) == 0 {
			continue
		}
		if t.Action.Kind == models.Input && rng.IntN(4) == 0 {
			t.Guard = models.Selected("f")
		}
		b.Add(t)
		switch rng.IntN(12) {
		case 0:
			t.To = anywhere()
		case 1:
			t.Action = models.Tau()
			t.From = t.To
			t.To = anywhere()
		case 2, 3:
			if t.Action.Kind == models.Output {
				t.Action = output([]string{"x", "y"}[rng.IntN(2)])
			}
		}
		b.Add(t)
	}
	var features models.FeatureModelBuilder
	features.Free("f")
	return halt.Must(b.Build(exact.Initial, halt.Must(features.Build())))
}

// withHiddenStates returns a program in which one transition leads through copies of states, the last
// of which has one wrong answer or target.
func withHiddenStates(rng *rand.Rand, p *program, hidden int) *program {
	faulty := *p
	faulty.reactions = nil
	for _, reactions := range p.reactions {
		faulty.reactions = append(faulty.reactions, maps.Clone(reactions))
	}
	at := faulty.reactions[rng.IntN(len(p.reactions))]
	in := p.inputs[rng.IntN(len(p.inputs))]
	for range hidden {
		twin := maps.Clone(p.reactions[at[in].to%len(p.reactions)])
		at[in] = reaction{at[in].outputs, len(faulty.reactions)}
		faulty.reactions = append(faulty.reactions, twin)
		at = twin
		in = p.inputs[rng.IntN(len(p.inputs))]
	}
	if rng.IntN(2) == 0 {
		at[in] = reaction{at[in].outputs, rng.IntN(len(p.reactions))}
	} else {
		at[in] = reaction{someAnswers[rng.IntN(len(someAnswers))], at[in].to}
	}
	return &faulty
}

func TestTheModelIsExactWithinTheBound(t *testing.T) {
	exact := 0
	cases := 0
	for extra := range 3 {
		seeded.Check(t, func(t *rapid.T) {
			rng := drawRandom(t)
			right := randomProgram(rng, 1+rng.IntN(5), 2+rng.IntN(2), someAnswers)
			right.greeting = someAnswers[rng.IntN(len(someAnswers))]
			spec := plainSpec{looseSpec(rng, right), true}
			p := withHiddenStates(rng, right, rng.IntN(3))
			offered := func(trace models.Trace) {
				states := spec.closed([]models.StateID{spec.Initial})
				for _, action := range trace {
					states = spec.after(states, action)
				}
				require.NotEmpty(t, states, "%s is no trace of the specification", trace)
			}
			v := NewVocabulary()
			options := Options{ExtraStates: extra, Tested: []*Spec{specOf(v, spec.Behaviour)}}
			if rng.IntN(2) == 0 {
				earlier := withHiddenStates(rng, right, 1).model()
				options.References = []*Machine{Reference(v, earlier, func(*models.Formula) bool { return true })}
				options.RepeatsFaults = rng.IntN(2) == 0
			}
			s := &memorySession{program: p}
			if extra == 0 {
				s.check = offered
			}
			l := newLearner(specOf(v, spec.Behaviour, "f"), options, s, &memorySession{program: p})
			require.NoError(t, l.Learn())

			learned := l.Machine().Model()
			truth, pairs := cutDown(p, spec)
			cases++
			if !behaveAlike(truth, learned) {
				require.Greater(t, pairs, l.Machine().States()+extra)
				return
			}
			exact++
			require.Equal(t, outcomes(t, spec.Behaviour, truth), outcomes(t, spec.Behaviour, learned))
		})
	}
	require.Greater(t, exact, cases*3/4)
}

func outcomes(t *rapid.T, spec, impl *models.Behaviour) map[engine.Property]engine.Outcome {
	options := engine.CheckOptions{Scope: engine.Scope{Product: models.Product{"f"}}, Tested: models.Product{}}
	report, err := engine.Check(t.Context(), spec, impl, options)
	require.NoError(t, err)
	outcomes := map[engine.Property]engine.Outcome{}
	for property, verdict := range report.Verdicts {
		outcomes[property] = verdict.Outcome
	}
	return outcomes
}

// A wrong target can make many more pairs than the program has states.
func TestHiddenStatesAreFoundHoweverManyPairsTheyMake(t *testing.T) {
	for extra := range 3 {
		seeded.Check(t, func(t *rapid.T) {
			rng := drawRandom(t)
			right := randomProgram(rng, 2+rng.IntN(8), 2+rng.IntN(2), someAnswers)
			p := withHiddenStates(rng, right, extra)
			l := learnerOf(p, specOf(NewVocabulary(), right.model()), Options{ExtraStates: extra})
			m := l.guess()
			separation := newSeparation(t.Context(), m)
			for s := range state(m.States()) {
				if len(separation.separable(s)) < len(right.reactions)-1 {
					return
				}
			}
			require.NoError(t, l.Learn())
			truth, _ := cutDown(p, plainSpec{Behaviour: right.model()})
			require.Equal(t, behaveAlike(truth, m.Model()), behaveAlike(l.Machine().Model(), m.Model()))
		})
	}
}

func TestAHurryLearnsTheSame(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		right := randomProgram(rng, 1+rng.IntN(4), 2, someAnswers)
		p := withHiddenStates(rng, right, 0)
		spec := plainSpec{Behaviour: right.model()}
		options := Options{ExtraStates: 2, Hurried: true}
		l := newLearner(specOf(NewVocabulary(), spec.Behaviour), options, &memorySession{program: p, hurried: true})
		require.NoError(t, l.Learn())
		truth, pairs := cutDown(p, spec)
		require.True(t, behaveAlike(truth, l.Machine().Model()) || pairs > l.Machine().States()+2)
	})
}

func TestLearningAgainCostsOnlyTheLastTest(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		p := randomProgram(drawRandom(t), 8, 3, [][]string{{"x"}, {"y"}})
		v := NewVocabulary()
		spec := specOf(v, anything(p.inputs, []string{"x", "y"}))
		first := learnerOf(p, spec, Options{ExtraStates: 1})
		require.NoError(t, first.Learn())
		runs, _ := conformanceTest(t.Context(), first.Machine(), nil, 1, nil)
		alone := len(runs) + len(slices.Concat(runs...))

		saved := Reference(v, first.Machine().Model(), func(*models.Formula) bool { return true })
		for _, reference := range []*Machine{first.Machine(), saved} {
			again := learnerOf(p, spec, Options{ExtraStates: 1, References: []*Machine{reference}})
			require.NoError(t, again.Learn())
			if behaveAlike(first.Machine().Model(), again.Machine().Model()) {
				require.LessOrEqual(t, again.Cost.total(), alone)
			} else {
				require.Greater(t, again.Machine().States(), first.Machine().States())
			}
		}
	})
}

// switchProgram has a button that is right unless the program has been turned off and on again.
func switchProgram(stale string) *program {
	ok := []string{"ok"}
	return &program{inputs: []string{"power", "boost"}, reactions: []map[string]reaction{
		{"power": {ok, 1}, "boost": {ok, 0}},
		{"power": {ok, 2}, "boost": {[]string{"fast"}, 1}},
		{"power": {ok, 3}, "boost": {ok, 2}},
		{"power": {ok, 2}, "boost": {[]string{stale}, 3}},
	}}
}

func switchSpec() *models.Behaviour {
	var b models.BehaviourBuilder
	add := func(from, to models.StateName, action models.Action, guard *models.Formula) {
		b.Add(models.Transition{From: b.State(from), To: b.State(to), Action: action, Guard: guard})
	}
	add("off", "starting", input("power"), nil)
	add("starting", "on", output("ok"), nil)
	add("on", "stopping", input("power"), nil)
	add("stopping", "off", output("ok"), nil)
	add("on", "boosting", input("boost"), models.Selected("f"))
	add("boosting", "on", output("fast"), nil)
	var features models.FeatureModelBuilder
	features.Free("f")
	return halt.Must(b.Build(0, halt.Must(features.Build())))
}

func TestProbesFindWhatTheBoundLeavesOut(t *testing.T) {
	v := NewVocabulary()
	learn := func(options Options) *Machine {
		l := newLearner(specOf(v, switchSpec(), "f"), options, &memorySession{program: switchProgram("slow")})
		require.NoError(t, l.Learn())
		return l.Machine()
	}
	found := learn(Options{Tested: []*Spec{specOf(v, switchSpec())}})
	require.Equal(t, 4, found.States())

	right := newLearner(specOf(v, switchSpec(), "f"), Options{}).guess()
	require.Equal(t, 4, learn(Options{References: []*Machine{right, found}}).States())
}

func TestAWitnessThatDoesNotHappenIsACounterexample(t *testing.T) {
	p := &program{inputs: []string{"a"}}
	for s := range 6 {
		p.reactions = append(p.reactions, map[string]reaction{"a": {[]string{fmt.Sprint(s / 5)}, (s + 1) % 6}})
	}
	l := learnerOf(p, specOf(NewVocabulary(), anything(p.inputs, []string{"0", "1"})), Options{})
	require.NoError(t, l.Learn())
	require.Equal(t, 1, l.Machine().States())
	trace := slices.Repeat(models.Trace{input("a"), output("0")}, 6)
	require.False(t, halt.Must(l.Confirm(trace, true)))
	require.NoError(t, l.Learn())
	require.Equal(t, 6, l.Machine().States())
	require.True(t, halt.Must(l.Confirm(trace, true)))
}

// An interruptedSession ends the context at one of its resets.
type interruptedSession struct {
	memorySession
	left   int
	cancel func()
}

func (s *interruptedSession) Reset(start session.Start) error {
	s.left--
	if s.left < 0 {
		s.cancel()
	}
	return s.memorySession.Reset(start)
}

func TestLearningGoesOnFromAnUnfinishedMachine(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 6, 3, [][]string{{"x"}, {"y"}, {"z"}})
		b := anything(p.inputs, []string{"x", "y", "z"})
		v := NewVocabulary()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		s := &interruptedSession{memorySession: memorySession{program: p}, left: rng.IntN(30), cancel: cancel}
		l := newLearner(specOf(v, b), Options{ExtraStates: 1}, s)
		l.ctx = ctx
		if err := l.Learn(); err != nil {
			require.ErrorIs(t, err, context.Canceled)
		}
		saved := Reference(v, l.Machine().Model(), func(*models.Formula) bool { return true })
		again := learnerOf(p, specOf(v, b), Options{ExtraStates: 2, References: []*Machine{saved}})
		require.NoError(t, again.Learn())
		require.True(t, again.isExact(p) || again.Machine().States()+2 < len(p.reactions))
	})
}

// BenchmarkLearn reports the learner's own time for each input, and what learning costs. The specification
// is either the program's own model, or allows anything.
func BenchmarkLearn(b *testing.B) {
	outputs := []string{"x", "y", "z"}
	for _, size := range []struct{ states, inputs int }{{20, 10}, {100, 10}, {500, 5}} {
		p := randomProgram(rand.New(rand.NewPCG(1, 0)), size.states, size.inputs, [][]string{{"x"}, {"y"}, {"z"}})
		for i, spec := range []*models.Behaviour{p.model(), anything(p.inputs, outputs)} {
			name := fmt.Sprintf("%dx%d/%s", size.states, size.inputs, []string{"exact", "anything"}[i])
			b.Run(name, func(b *testing.B) {
				var cost *Cost
				for b.Loop() {
					l := learnerOf(p, specOf(NewVocabulary(), spec), Options{ExtraStates: 1})
					require.NoError(b, l.Learn())
					cost = l.Cost
				}
				inputs := int64(b.N) * cost.Inputs.Load()
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(inputs), "µs/input")
				b.ReportMetric(float64(cost.total()), "inputs+resets")
			})
		}
	}
}
