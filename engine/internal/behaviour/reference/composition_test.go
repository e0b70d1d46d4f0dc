package reference

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
	"spinal/models/format"
)

var caseCount = flag.Uint64("cases", 100, "how many random networks are tried")

func parse(t testing.TB, text string) *models.Behaviour {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.iofts")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	b, err := new(format.Reader).Behaviour(path)
	require.NoError(t, err, text)
	return b
}

func traceOf(t testing.TB, text string) (trace models.Trace) {
	t.Helper()
	for word := range strings.FieldsSeq(text) {
		var action models.Action
		require.NoError(t, action.UnmarshalText([]byte(word)))
		trace = append(trace, action)
	}
	return trace
}

// productsOf lists the valid products of a model with few features.
func productsOf(m *models.FeatureModel) (all []models.Product) {
	for bits := range 1 << len(m.Features) {
		product := models.Product{}
		for i, feature := range m.Features {
			if bits>>i&1 == 1 {
				product = append(product, feature.Name)
			}
		}
		if IsValid(m, product) {
			all = append(all, product)
		}
	}
	return all
}

func together(products []models.Product) Products {
	return Merged(func(f *models.Formula) bool {
		return slices.ContainsFunc(products, func(p models.Product) bool {
			return f.Holds(func(name models.FeatureName) bool { return slices.Contains(p, name) })
		})
	})
}

// requireSameSets checks that two projections have the same traces, and that two traces lead one of them to the
// same states just if they do the other. Only then do they agree on what is cycle-free.
func requireSameSets(t *testing.T, want, got *Projection, actions []models.Action) {
	const mostSets = 300
	partner := map[states]states{noStates: noStates, want.start(): got.start()}
	isTaken := map[states]bool{noStates: true, got.start(): true}
	for queue := []states{want.start()}; len(queue) > 0 && len(partner) < mostSets; queue = queue[1:] {
		from := queue[0]
		require.Len(t, partner[from], len(from), "the sets differ in size")
		for _, action := range actions {
			wanted, next := want.next(from, action), got.next(partner[from], action)
			if known, isKnown := partner[wanted]; isKnown {
				require.True(t, known == next, "after %s", action)
				continue
			}
			require.False(t, isTaken[next], "after %s", action)
			partner[wanted] = next
			isTaken[next] = true
			queue = append(queue, wanted)
		}
		if !got.model.hasLeftOut() {
			require.ElementsMatch(t, want.offers(from).actions, got.offers(partner[from]).actions)
		}
	}
}

func TestANetworkMeansItsFlatForm(t *testing.T) {
	for seed := range *caseCount {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			g := networktest.NewGenerator(seed)
			pair := g.Pair(4, 60)
			t.Log(pair.Impl.Text())
			written := New(t.Context(), parse(t, pair.Impl.Text()))
			flat := New(t.Context(), parse(t, pair.FlatImpl.Text()))
			actions := append(slices.Clone(flat.behaviour.Declared), models.Delta())
			for _, action := range written.behaviour.Transitions {
				actions = append(actions, action.Action) // signals and hidden outputs among them
			}

			features := written.behaviour.Products()
			valid := productsOf(features)
			all := []Products{together(valid), together(valid[g.IntN(len(valid)):])}
			for _, product := range valid {
				all = append(all, One(features, product))
			}
			for _, products := range all {
				requireSameSets(t, flat.Project(products), written.Project(products), actions)
			}
			products := all[g.IntN(len(all))]
			want, got := flat.Project(products), written.Project(products)
			requireSameSets(t, want.Completed(flat), got.Completed(flat), actions)
			for _, transition := range flat.behaviour.Transitions {
				require.Equal(t, transition.Action.Kind == models.Input, written.hasInput(transition.Action))
			}
		})
	}
}

func TestCornersOfTheLanguage(t *testing.T) {
	const head = "features f\nvar n : -3..3 = 0\nvar m : {day, night} = day\nvar b : bool = false\ninitial s\n"
	for name, c := range map[string]struct{ rules, has, lacks string }{
		"a remainder has the sign of its divisor": {
			"s -> s : !r((n - 1) % 4, (n + 1) % -4, -n * 2)", "!r(3,-3,0)", "!r(-1,1,0)",
		},
		"names and truth values are spelt": {"s -> s : !is(m, !b)", "!is(day,true)", "!is(0,1)"},
		"a row keeps its arguments": {
			"s -> s : ?ask !at(n) / n := 1", "?ask !at(0) ?ask !at(1)", "?ask !at(1)",
		},
		"else looks at earlier lines only": {
			"for v in 1..2: s -> t : ?a !x(v) [else]\ns -> t : ?a !y [else]", "?a !x(2)", "?a !y",
		},
		"else looks at the values of arguments": {
			"s -> t : ?a(n) !x\nfor v in 0..1: s -> t : ?a(v) !y [else]", "?a(1) !y", "?a(0) !y",
		},
		"a step out of range is left out": {"s -> s : ?up / n := n + 2", "?up", "?up ?up"},
		"so is a remainder by zero that is not skipped": {
			"s -> s : ?a [f | 1 % n == 0]\ns -> s : ?b [1 % n == 0 | f]", "?a", "?b",
		},
		"a component does not signal itself": {"s -> t : !a\ns -> u : ?a\nu -> u : !x", "?a !x", "!a !x"},
	} {
		b := parse(t, head+c.rules)
		product := models.Product{"f"}
		for _, products := range []Products{One(b.Features, product), together([]models.Product{product})} {
			p := New(t.Context(), b).Project(products)
			require.True(t, p.Follows(traceOf(t, c.has)), name)
			require.False(t, p.Follows(traceOf(t, c.lacks)), name)
		}
	}
}

func TestTheInputsOfANetworkHaveAllValuesOfTheirArguments(t *testing.T) {
	var text strings.Builder
	var flags []string
	for i := range 40 {
		fmt.Fprintf(&text, "var b%d : bool = false\n", i)
		flags = append(flags, fmt.Sprint("b", i))
	}
	fmt.Fprintf(&text, "var n : 1..2 = 1\ninitial s\nt -> t : ?go(%s, n * 2)\n", strings.Join(flags, " | "))
	m := New(t.Context(), parse(t, text.String()))
	require.True(t, m.hasInput(traceOf(t, "?go(true,4)")[0]))
	require.False(t, m.hasInput(traceOf(t, "?go(true,3)")[0]))
}

func TestALongChainOfElsesHasShortGuards(t *testing.T) {
	var text strings.Builder
	var features []string
	for i := range 60 {
		fmt.Fprintf(&text, "s -> s : ?a !x%d [else & f%[1]d]\n", i)
		features = append(features, fmt.Sprint("f", i))
	}
	b := parse(t, "initial s\nfeatures "+strings.Join(features, ", ")+"\n"+text.String())
	p := New(t.Context(), b).Project(together([]models.Product{{"f58", "f59"}}))
	require.Equal(t, traceOf(t, "!x58"), models.Trace(p.Observations(traceOf(t, "?a"))))
}

func BenchmarkFollow(b *testing.B) {
	for _, size := range []struct{ components, actions int }{{10, 100_000}, {1_000, 3_000}, {1_000, 100_000}} {
		var text strings.Builder
		for i := range size.components {
			const device = "component c%d\ninitial off\noff -> on : ?on%[1]d !ok%[1]d\non -> off : ?off%[1]d\nend\n"
			fmt.Fprintf(&text, device, i)
		}
		behaviour := parse(b, text.String())
		var trace models.Trace
		for i := 0; len(trace) < size.actions; i++ {
			step := []string{"?on%d !ok%[1]d", "?off%d"}[i/size.components%2]
			trace = append(trace, traceOf(b, fmt.Sprintf(step, i%size.components))...)
		}
		b.Run(fmt.Sprintf("%d components, %d actions", size.components, size.actions), func(b *testing.B) {
			for b.Loop() {
				require.True(b, New(b.Context(), behaviour).Project(One(behaviour.Features, nil)).Follows(trace))
			}
		})
	}
}
