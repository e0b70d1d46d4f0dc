package mealy

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// An adversary tries every way to build a machine of bounded size that gives the telling answers of
// some tests, choosing each step when the tests first need it.
type adversary struct {
	spec    Machine
	tests   []Test
	program Machine // unchosen where it is still free
}

const unchosen = -1

func newAdversary(spec Machine, tests []Test, states int) *adversary {
	a := &adversary{spec: spec, tests: tests}
	for range states {
		a.program = append(a.program, slices.Repeat([]Step{{unchosen, unchosen}}, int(spec.Inputs())))
	}
	return a
}

// wins reports whether the program can be finished so that it passes, and yet differs from the
// specification. It has used so many states so far.
func (a *adversary) wins(used int) bool {
	open, answered, passes := a.run()
	defer func() {
		for _, step := range answered {
			step.Answer = unchosen
		}
	}()
	if !passes || open == nil {
		return passes && separation(a.spec, a.program, Initial, Initial) > 0
	}
	for to := range min(used+1, len(a.program)) {
		open.To = State(to)
		if a.wins(max(used, to+1)) {
			return true
		}
	}
	open.To = unchosen
	return false
}

// run follows each test as far as the program goes, and fills in the answers that it must give. It
// returns those steps, and the step without a target that is nearest to the start of a test.
func (a *adversary) run() (open *Step, answered []*Step, passes bool) {
	nearest := 0
	for _, test := range a.tests {
		s, at := Initial, Initial
		for i, each := range test {
			want, step := a.spec[s][each.Input], &a.program[at][each.Input]
			if each.Telling && step.Answer == unchosen {
				step.Answer = want.Answer
				answered = append(answered, step)
			}
			if each.Telling && step.Answer != want.Answer {
				return nil, answered, false
			}
			if step.To == unchosen {
				if open == nil || i < nearest {
					open = step
					nearest = i
				}
				break
			}
			s = want.To
			at = step.To
		}
	}
	return open, answered, true
}

// harmonisedSuite is what Suite returns for a large machine.
func harmonisedSuite(m Machine, extraStates int, given []Test) []Test {
	e := newEvidence(m, given, unmetered)
	e.reachStates()
	e.harmonise(Split(m, unmetered), extraStates)
	return e.tests
}

func TestNoFaultyMachineWithinTheBoundPasses(t *testing.T) {
	for extra, maxStates := range []int{7, 5, 3} {
		t.Run(fmt.Sprint(extra, " extra states"), func(t *testing.T) {
			forMachines(t, maxStates, func(t *rapid.T, _ *rand.Rand, m Machine) {
				m = Split(m, unmetered).Minimal()
				suites := [][]Test{Suite(m, extra, nil, unmetered), harmonisedSuite(m, extra, nil)}
				for _, tests := range suites {
					require.False(t, newAdversary(m, tests, len(m)+extra).wins(1))
					for _, test := range tests {
						require.True(t, test[len(test)-1].Telling)
					}
				}
			})
		})
	}
}

func TestTheAdversaryWinsWithOneStateMore(t *testing.T) {
	m := Machine{{{1, 0}, {0, 0}}, {{0, 1}, {1, 0}}}
	require.True(t, newAdversary(m, Suite(m, 0, nil, unmetered), len(m)+1).wins(1))
}

func passes(spec, program Machine, test Test) bool {
	s, at := Initial, Initial
	for _, step := range test {
		if step.Telling && spec[s][step.Input].Answer != program[at][step.Input].Answer {
			return false
		}
		s = spec[s][step.Input].To
		at = program[at][step.Input].To
	}
	return true
}

func TestEveryWrongTargetIsCaughtInLargerMachines(t *testing.T) {
	for seed, states := range []int{20, 40, maxSmallStates + 20} {
		m := Split(randomMachine(rand.New(rand.NewPCG(uint64(seed), 0)), states, 3), unmetered).Minimal()
		require.Equal(t, states <= maxSmallStates, isSmall(m))
		tests := Suite(m, 0, nil, unmetered)
		for s := range m {
			mutant := slices.Clone(m)
			for input := range m.Inputs() {
				mutant[s] = slices.Clone(m[s])
				for to := range State(len(m)) {
					mutant[s][input].To = to
					caught := slices.ContainsFunc(tests, func(test Test) bool { return !passes(m, mutant, test) })
					require.Equal(t, to != m[s][input].To, caught)
				}
			}
		}
	}
}
