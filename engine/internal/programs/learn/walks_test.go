package learn

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

// counter returns a program that says bad once the first of its inputs has come some times in a row.
func counter(inputs, times int) *program {
	p := &program{inputs: names("i", inputs)}
	for s := range times {
		reactions := map[string]reaction{}
		for _, name := range p.inputs {
			reactions[name] = reaction{[]string{"ok"}, 0}
		}
		reactions["i0"] = reaction{[]string{"ok"}, s + 1}
		p.reactions = append(p.reactions, reactions)
	}
	p.reactions[times-1]["i0"] = reaction{[]string{"bad"}, 0}
	return p
}

func counterLearner(p *program, options Options) *Learner {
	options.ExtraStates = 1
	return learnerOf(p, specOf(NewVocabulary(), anything(p.inputs, []string{"ok", "bad"})), options)
}

func TestWalksFindACounterBeyondTheBound(t *testing.T) {
	p := counter(2, 7)
	without := counterLearner(p, Options{})
	require.NoError(t, without.Learn())
	require.Equal(t, 1, without.Machine().States())
	require.Zero(t, without.Cost.Walks.Load())

	for seed := range uint64(20) {
		l := counterLearner(p, Options{Walks: Walks{Count: DefaultWalks, Seed: seed}})
		require.NoError(t, l.Learn())
		require.True(t, l.isExact(p), "seed %d", seed)
	}
}

func TestAKnownTraceIsACounterexample(t *testing.T) {
	p := counter(2, 7)
	l := counterLearner(p, Options{Traces: []models.Trace{slices.Repeat(models.Trace{input("i0"), output("ok")}, 7)}})
	require.NoError(t, l.Learn())
	require.True(t, l.isExact(p))
}

func TestWalksAddOnlyTheirOwnCost(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 1+rng.IntN(6), 2+rng.IntN(2), someAnswers)
		costOf := func(count int) *Cost {
			options := Options{ExtraStates: 1, Walks: Walks{Count: count, Seed: 7}}
			l := learnerOf(p, specOf(NewVocabulary(), p.model()), options)
			require.NoError(t, l.Learn())
			return l.Cost
		}
		without := costOf(0)
		for _, count := range []int{DefaultWalks, 3} {
			with := costOf(count)
			require.Equal(t, without.Inputs.Load(), with.Inputs.Load()-with.Walked.Load())
			require.Equal(t, without.Resets.Load(), with.Resets.Load()-with.Walks.Load())
			require.Equal(t, with.total(), costOf(count).total())
			if count == DefaultWalks {
				require.GreaterOrEqual(t, with.Walked.Load(), int64(walkInputs))
				require.Less(t, with.Walked.Load(), int64(walkInputs+longestWalk))
			} else {
				require.LessOrEqual(t, with.Walks.Load(), int64(count))
			}
		}
	})
}

func TestAWalkHasOnlyInputsThatTheHypothesisTakes(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 1+rng.IntN(5), 3, someAnswers)
		l := learnerOf(withHiddenStates(rng, p, 1), specOf(NewVocabulary(), looseSpec(rng, p)), Options{})
		require.NoError(t, l.Learn())
		m := l.Machine()
		if m.States() == 0 {
			return
		}
		w := newWalker(m, rng)
		for range 5 {
			at := m.initial()
			for _, input := range w.next() {
				require.NotEqual(t, absent, m.step(at, input).answer)
				at = m.step(at, input).to
			}
		}
	})
}

func TestTheLastWalkIsNotCutToAKnownOne(t *testing.T) {
	p := &program{inputs: []string{"i0"}, reactions: []map[string]reaction{{"i0": {[]string{"ok"}, 0}}}}
	l := counterLearner(p, Options{Walks: Walks{Count: DefaultWalks}})
	require.NoError(t, l.Learn())
	require.GreaterOrEqual(t, l.Cost.Walked.Load(), int64(walkInputs))
}

func TestWalksEndWhereThereAreNoMore(t *testing.T) {
	var b models.BehaviourBuilder
	b.Add(models.Transition{From: b.State("first"), To: b.State("busy"), Action: input("i0")})
	b.Add(models.Transition{From: b.State("busy"), To: b.State("last"), Action: output("ok")})
	once, err := b.Build(b.State("first"), nil)
	require.NoError(t, err)
	l := learnerOf(counter(1, 2), specOf(NewVocabulary(), once), Options{Walks: Walks{Count: DefaultWalks}})
	require.NoError(t, l.Learn())
	require.Zero(t, l.Cost.Walks.Load())
}

func TestWalksThatRunOutOfTimeHavePassed(t *testing.T) {
	l := counterLearner(counter(2, 7), Options{})
	require.NoError(t, l.Learn())
	before := l.Cost.total()
	late := &batch{hypothesis: l.current, runs: []Word{make(Word, 7)}, kind: walking, until: time.Unix(1, 0)}
	require.True(t, l.passes(late))
	require.Equal(t, before, l.Cost.total())
}
