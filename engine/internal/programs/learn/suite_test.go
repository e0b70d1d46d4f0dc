package learn

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
)

func drawRandom(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
}

// An impostor is a machine that is being made up so that it passes a test, though it is not the hypothesis.
type impostor struct {
	hypothesis *Machine
	runs       []Word
	most       int // states
	// pairs says that each state belongs to one place, as those of a cut-down program do.
	pairs   bool
	machine Machine
}

// exists tries every way to pass the runs, from an input of one of them on.
func (x *impostor) exists(run, done int, own, expected state) bool {
	for run < len(x.runs) {
		if done == len(x.runs[run]) {
			run++
			done = 0
			own = 0
			expected = 0
			continue
		}
		in := x.runs[run][done]
		want := x.hypothesis.step(expected, in)
		got := x.machine.step(own, in)
		if got.answer == absent {
			return x.choose(own, in, want, func() bool { return x.exists(run, done, own, expected) })
		}
		if got.answer != want.answer {
			return false
		}
		own = got.to
		expected = want.to
		done++
	}
	return x.canDiffer(0, 0, map[statePair]bool{})
}

// choose tries each target for a step.
func (x *impostor) choose(from state, in Input, want step, goOn func() bool) bool {
	m := &x.machine
	try := func(to state) bool {
		m.setStep(from, in, step{want.answer, to})
		defer m.setStep(from, in, step{})
		return goOn()
	}
	if want.to == stopped {
		return try(stopped)
	}
	p := x.hypothesis.places[want.to]
	for to := range state(m.States()) {
		if (!x.pairs || m.places[to] == p) && try(to) {
			return true
		}
	}
	if m.States() == x.most {
		return false
	}
	found := try(m.addState(p))
	m.steps = m.steps[:m.States()-1]
	m.places = m.places[:m.States()]
	return found
}

func (x *impostor) canDiffer(own, expected state, met map[statePair]bool) bool {
	if expected == stopped || met[statePair{own, expected}] {
		return false
	}
	met[statePair{own, expected}] = true
	for in, want := range x.hypothesis.transitions(expected) {
		got := x.machine.step(own, in)
		if got.answer != want.answer || x.canDiffer(got.to, want.to, met) {
			return true
		}
	}
	return false
}

func hasImpostor(m *Machine, runs []Word, extra int, pairs bool) bool {
	x := &impostor{hypothesis: m, runs: runs, most: m.States() + extra, pairs: pairs}
	x.machine.addState(m.places[0])
	return x.exists(0, 0, 0, 0)
}

// testOf returns all that a learner has sent once it has passed the test of a machine, after some random words.
func testOf(t *rapid.T, rng *rand.Rand, l *Learner, m *Machine, extra int) []Word {
	l.tree = nil
	var runs []Word
	for range rng.IntN(4) {
		var word Word
		for range rng.IntN(8) {
			word = append(word, Input(rng.IntN(max(m.width(), 1))))
		}
		n := l.ask(word)
		runs = append(runs, l.tree.word(n))
	}
	planned, _ := conformanceTest(t.Context(), m, l.tree, extra, nil)
	return append(runs, planned...)
}

func TestNoMachineWithinTheBoundPassesTheTest(t *testing.T) {
	for extra, states := range []int{7, 5, 3} {
		seeded.Check(t, func(t *rapid.T) {
			rng := drawRandom(t)
			for range 5 {
				p := randomProgram(rng, 2+rng.IntN(states-1), 2, [][]string{{"x"}, {"x"}, {"y"}})
				l := newLearner(specOf(NewVocabulary(), p.model()), Options{}, &memorySession{program: p})
				m := l.guess()
				// Every state has a place of its own, but the program is not taken to know that.
				classes := 0
				separation := newSeparation(t.Context(), m)
				for s := range state(m.States()) {
					if others := separation.separable(s); len(others) >= int(s) && (s == 0 || others[s-1] == s-1) {
						classes++
					}
				}
				require.False(t, hasImpostor(m, testOf(t, rng, l, m, extra), extra-(m.States()-classes), false))
			}
		})
	}
}

func TestNoCutDownProgramWithinTheBoundPassesTheTest(t *testing.T) {
	for extra := range 3 {
		seeded.Check(t, func(t *rapid.T) {
			rng := drawRandom(t)
			p := randomProgram(rng, 2+rng.IntN(3), 2, [][]string{{"x"}, {"x"}, {"y"}})
			l := newLearner(specOf(NewVocabulary(), looseSpec(rng, p)), Options{}, &memorySession{program: p})
			require.NoError(t, l.Learn())
			m := l.Machine()
			if m.States() > 0 && m.States()+extra <= 7 && l.isExact(p) {
				require.False(t, hasImpostor(m, testOf(t, rng, l, m, extra), extra, true))
			}
		})
	}
}

func TestAnImpostorPassesTheTestForFewerStates(t *testing.T) {
	p := randomProgram(rand.New(rand.NewPCG(1, 0)), 4, 2, [][]string{{"x"}, {"y"}})
	m := newLearner(specOf(NewVocabulary(), p.model()), Options{}).guess()
	runs, _ := conformanceTest(t.Context(), m, nil, 0, nil)
	require.True(t, hasImpostor(m, runs, 1, true))
}
