package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/reference"
	"spinal/models"
)

var productsOfTemplates = []models.Product{{}, {"f"}, {"g"}, {"f", "g"}}

func isIn(product models.Product, guard *models.Formula) bool {
	return guard.Holds(func(name models.FeatureName) bool { return slices.Contains(product, name) })
}

// flatSteps lists the transitions of each product, with the states named as in the plain spelling.
func flatSteps(flat *models.Behaviour) (steps []string) {
	plainly := strings.NewReplacer("[", "", "]", "", "(", "", ")", "", " index=0", "", " value=0", "")
	name := func(s models.StateID) string { return plainly.Replace(string(flat.States[s])) }
	for _, t := range flat.Transitions {
		for _, product := range productsOfTemplates {
			if isIn(product, t.Guard) {
				steps = append(steps, fmt.Sprint(product, name(t.From), t.Action, name(t.To)))
			}
		}
	}
	slices.Sort(steps)
	return slices.Compact(steps)
}

// requireSameWalks holds the reference interpreter to itself, on both spellings of a model.
func requireSameWalks(t *testing.T, short, plain *models.Behaviour, rng *rand.Rand) {
	product := productsOfTemplates[rng.IntN(len(productsOfTemplates))]
	project := func(b *models.Behaviour) *reference.Projection {
		return reference.New(t.Context(), b).Project(reference.One(b.Features, product))
	}
	got, want := project(short), project(plain)
	var trace models.Trace
	for range 12 {
		next := want.Observations(trace)
		require.ElementsMatch(t, next, got.Observations(trace), trace)
		for _, name := range []string{"set(0)", "set(1)", "set(2)", "go"} {
			input := models.Action{Kind: models.Input, Name: name}
			follows := want.Follows(append(trace, input))
			require.Equal(t, follows, got.Follows(append(trace, input)), "%v %v", trace, input)
			if follows {
				next = append(next, input)
			}
		}
		if len(next) == 0 {
			return
		}
		trace = append(trace, next[rng.IntN(len(next))])
	}
}

func TestShorthandMeansWhatItStandsFor(t *testing.T) {
	faulty, failing, holding := 0, 0, 0
	for seed := *firstSeed; seed < *firstSeed+*caseCount/4; seed++ {
		shortText, plainText := drawTemplate(seed, 0)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Log(shortText)
			short, plain := parse(t, shortText), parse(t, plainText)
			requireSameWalks(t, short, plain, rand.New(rand.NewPCG(seed, 2)))
			want, fault := engine.Flatten(t.Context(), plain, engine.Scope{})
			got, err := engine.Flatten(t.Context(), short, engine.Scope{})
			if fault != nil {
				faulty++
				require.Regexp(t, "the index 2 is out of the range of b|a division by zero", err)
				return
			}
			require.NoError(t, err)
			require.Equal(t, flatSteps(want), flatSteps(got))

			shortText, plainText = drawTemplate(seed, 1)
			wanted, fault := engine.Check(t.Context(), plain, parse(t, plainText), onlyFull)
			report, err := engine.Check(t.Context(), short, parse(t, shortText), onlyFull)
			require.Equal(t, fault == nil, err == nil, "%v, %v", fault, err)
			if err != nil {
				return
			}
			require.Equal(t, wanted.Outcome(), report.Outcome(), shortText)
			if report.Outcome() == engine.Fails {
				failing++
			} else {
				holding++
			}
		})
	}
	assert.Greater(t, min(faulty, failing, holding), 5, "%d faulty, %d failing, %d holding", faulty, failing, holding)
}

func TestAFaultInShorthandNamesItsIndexAndParameters(t *testing.T) {
	const head = "features f\nvar n : 0..3 = 0\nvar a[1..2] : 0..1 = 0\nvar on[{day, night}] : bool = false\n" +
		"var mode : {day, dusk, night} = day\ninitial s\ns -> s : ?up [n < 3] / n := n + 1\n"
	for _, c := range []struct{ text, want string }{
		{
			"s -> s : ?a [n > 0] / a[n] := 1",
			":8:1: the index 3 is out of the range of a (line 3), on the trace ?up ?up ?up ?a",
		},
		{"s -> s : !at(a[n])", ":8:1: the index 0 is out of the range of a (line 3), at the start"},
		{
			"for i in 1..2: s -> s : ?a(i) [f & a[i + 1] == 0]",
			"3 is out of the range of a (line 3), for i = 2, at the start",
		},
		{
			"for i in 1..2: s -> s : ?a(i) [n == i] / a[i] := i",
			": a[2] becomes 2, which is out of its range (line 3), for i = 2",
		},
		{
			"s -> s : ?dusk / mode := dusk\ns -> s : tau [on[mode]]",
			":9:1: the index dusk is out of the range of on (line 4)",
		},
		{"s -> s : ?a [f & a[n] == 0 | 1 div n == 0]\nconstraint f", "the index 0 is out of the range"},
		{"s -> s : ?a [f & a[n] == 0 | 1 div n == 0]\nconstraint !f", ":8:1: this takes a division by zero"},
		{
			"for i in 0..1: component c(i)\ninitial s\ns -> s : ?a / n := 1 div i\nend",
			":10:1: this takes a division by zero, for i = 0",
		},
		{"s -> s : ?a [(any i in 1..2: 1 div n == 0 & i == 3)]", "a division by zero"},
		{"var b[0..3] : 0..3 = 3\ns -> s : ?a / b[n] := 0, a[1] := b[1]", "a[1] becomes 3"},
		{"s -> s : ?a [n > 0 & n < 3 & a[n] == 0] / a[n] := 1", ""},
		{"for i in 1..2: s -> s : ?a(i) [i < 2 & a[i + 1] == 0]", ""},
	} {
		requireFault(t, head+c.text, c.want)
	}
}

// The model is far too large to explore, for its traces or for its ranges.
func TestComponentsOfAKindPairOffWithThoseWrittenOut(t *testing.T) {
	const head = "var a[0..1] : 0..1000000 = 0\n"
	const body = "initial s\ns -> s : ?up(i) [a[i] < 1000000] / a[i] := a[i] + 1\nend\n"
	written := head
	for _, i := range []string{"0", "1"} {
		written += "component c(" + i + ")\n" + strings.NewReplacer("(i)", "("+i+")", "[i]", "["+i+"]").Replace(body)
	}
	templated := parse(t, head+"for i in 0..1: component c(i)\n"+body)
	require.Equal(t, digestOf(t, parse(t, written)), digestOf(t, templated))
	report, err := engine.Check(t.Context(), templated, parse(t, written), onlyFull)
	require.NoError(t, err)
	require.Empty(t, report.Criterion.Differences)
	require.Equal(t, engine.Holds, report.Outcome())
}

func TestArraysWithOtherIndicesAreNotAlike(t *testing.T) {
	const body = "] : bool = false\nvar mode : {day, night} = day\ninitial s\n" +
		"s -> s : ?set / on[day] := true\ns -> s : ?ask !is(on[mode])\n"
	spec := parse(t, "var on[{day, night}"+body)
	impl := parse(t, "var on[{night, day}"+strings.Replace(body, "on[day]", "on[night]", 1))
	report, err := engine.Check(t.Context(), spec, impl, onlyFull)
	require.NoError(t, err)
	require.Equal(t, engine.Fails, report.Outcome())
}

func TestAnAssignmentThatChangesItsIndexIsMadeOnce(t *testing.T) {
	const head = "var a[0..1] : 0..1 = 0\ninitial s\nt -> t : ?ask !is(a[0], a[1])\ns -> t : ?go / "
	spec := parse(t, head+"a[a[0]] := 1")
	for assignments, isSame := range map[string]bool{"a[0] := 1": true, "a[0] := 1, a[1] := 1": false} {
		report, err := engine.Check(t.Context(), spec, parse(t, head+assignments), onlyFull)
		require.NoError(t, err)
		assert.Equal(t, isSame, report.Outcome() == engine.Holds, assignments)
		assert.Equal(t, isSame, len(report.Criterion.Differences) == 0, assignments)
	}
}

func TestRequirementsLeaveTheDigestAlone(t *testing.T) {
	const flat = "features f\ninitial s\ns -> s : ?\"pour(tea)\" [f]\ns -> s : !done\n"
	const required = "always f | 1 < 2\nfor drink in {tea}: never !done after ?pour(drink)\n" +
		"always (any cup in {small, large}: cup == small)\n"
	for _, text := range []string{flat, flat + "var mode : {day, night} = day\ns -> s : tau / mode := night\n"} {
		require.Equal(t, digestOf(t, parse(t, text)), digestOf(t, parse(t, required+text)))
	}
}

func TestAFaultInARequirementIsAnError(t *testing.T) {
	const head = "features f\nvar n : 0..2 = 1\nvar a[0..1] : bool = true\ninitial s\n" +
		"s -> s : ?up / n := 2\ns -> s : ?down [!f] / n := 0\n"
	for requirement, want := range map[string]string{
		"always n == 1 | a[n]":                   ":7:1: the index 2 is out of the range of a (line 3)",
		"always 2 div n < 2":                     ":7:1: this takes a division by zero, on the trace ?down",
		"never ?up [f & !a[n % 2] | 2 % n == 5]": ":7:1: this takes a remainder by zero, on the trace ?down",
	} {
		_, err := engine.Lint(t.Context(), parse(t, head+requirement), engine.LintOptions{})
		assert.ErrorContains(t, err, want)
	}
}

// Were the counter asked once for each of its two lines, it would count twice.
func TestAListenerWithTwoLinesForAVaryingInputMovesOnce(t *testing.T) {
	b := parse(t, `var n : 0..2 = 0
		component sender
		initial s
		s -> sent : !go(n)
		sent -> done : !at(n)
		end
		component counter
		initial s
		s -> s : ?go(n) [n == 0] / n := n + 1
		s -> s : ?go(n) [n > 0]
		end`)
	flat, err := engine.Flatten(t.Context(), b, engine.Scope{})
	require.NoError(t, err)
	var actions []string
	for _, step := range flat.Transitions {
		actions = append(actions, step.Action.Typed())
	}
	require.Equal(t, []string{"!go(0)", "!at(1)"}, actions)
}
