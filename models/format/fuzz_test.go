package format

import (
	"errors"
	"fmt"
	"hash/fnv"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

var extensions = map[Format]string{
	UVL:       ".uvl",
	DIMACS:    ".dimacs",
	XML:       ".xml",
	IOFTS:     ".iofts",
	DOT:       ".dot",
	Aldebaran: ".aut",

	cmakeCache:    "-CMakeCache.txt",
	cargoManifest: "-Cargo.toml",
}

func parse(format Format, data []byte) (*models.FeatureModel, *models.Behaviour, error) {
	f, err := text.Decode("model"+extensions[format], slices.Clone(data))
	if err != nil {
		return nil, nil, err
	}
	r := Reader{open: func(string) (*text.File, error) { return nil, errors.New("no other files") }}
	return r.parse(f, build.Options{})
}

// meaning stands for a formula by its values on some products.
func meaning(f *models.Formula) (values uint32) {
	const products = 32     // one for each bit of the values
	const mixedBit = 1 << 9 // the lowest bits of the hash depend on too little
	for product := range products {
		selected := func(name models.FeatureName) bool {
			h := fnv.New32()
			fmt.Fprint(h, product, name, product)
			return h.Sum32()&mixedBit != 0
		}
		if f.Holds(selected) {
			values |= 1 << product
		}
	}
	return values
}

// namelessFacts lists what is left of a model without its guards and the names of its states.
func namelessFacts(b *models.Behaviour) (facts []string) {
	for _, tr := range b.Transitions {
		facts = append(facts, fmt.Sprint(tr.From == b.Initial, tr.Action.Kind, tr.Action, tr.From == tr.To))
	}
	return facts
}

// behaviourFacts lists all of a model but its features.
func behaviourFacts(b *models.Behaviour) (facts []string) {
	for _, tr := range b.Transitions {
		from, to := b.States[tr.From], b.States[tr.To]
		facts = append(facts, fmt.Sprintf("%q %q %d %q %s", from, to, tr.Action.Kind, tr.Action, tr.Guard))
	}
	var constraints []*models.Formula
	for _, c := range b.Constraints {
		constraints = append(constraints, c.Formula)
	}
	byKind := func(a, b models.Action) int { return int(a.Kind) - int(b.Kind) }
	return append(facts,
		fmt.Sprintf("initial %q", b.States[b.Initial]),
		fmt.Sprintf("states %q", slices.Sorted(slices.Values(b.States))),
		fmt.Sprintf("declared %q", slices.SortedStableFunc(slices.Values(b.Declared), byKind)),
		fmt.Sprintf("constraints %x", meaning(models.And(constraints...))))
}

// requireSameBehaviour allows states to be numbered differently, and constraints to be joined.
func requireSameBehaviour(t require.TestingT, want *models.Behaviour, format Format) {
	data, err := Writer{}.Behaviour(want, format)
	if err != nil {
		return // .iofts needs directions, and .aut cannot spell every name
	}
	_, got, err := parse(format, data)
	require.NoError(t, err, string(data))
	if format == Aldebaran {
		require.Equal(t, namelessFacts(want), namelessFacts(got), string(data))
		return
	}
	require.Equal(t, behaviourFacts(want), behaviourFacts(got), string(data))
	if format == IOFTS {
		require.Equal(t, describeRequirements(want), describeRequirements(got), string(data))
	}
	if len(want.Features.Features) > 0 {
		require.Equal(t, describe(want.Features), describe(got.Features))
	}
}

// requireStable checks that a feature model keeps its names, and that what is written reads back
// as something that is written the same again.
func requireStable(t require.TestingT, m *models.FeatureModel, format Format) {
	renamed := map[models.Position]bool{}
	first, err := Writer{Warn: func(w *models.Error) { renamed[w.Position] = true }}.FeatureModel(m, format)
	require.NoError(t, err)
	again, _, err := parse(format, first)
	require.NoError(t, err, string(first))
	for _, f := range m.Features {
		_, kept := again.Lookup(f.Name)
		require.True(t, kept || renamed[f.Position], "%q in %s", f.Name, first)
	}
	second, err := Writer{}.FeatureModel(again, format)
	require.NoError(t, err)
	// The auxiliary variables of DIMACS, which "$" marks, read back as features.
	unmarked := func(data []byte) string { return strings.ReplaceAll(string(data), "$ ", " ") }
	require.Equal(t, unmarked(first), unmarked(second))
}

// fuzz starts from the samples of a format that hold the marker. What is read must write and read back.
func fuzz(f *testing.F, format Format, marker string) {
	for _, sample := range samples {
		if sample.format == format && strings.Contains(sample.content, marker) {
			f.Add([]byte(sample.content))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		const maxFeatures = 10_000   // a short header can ask for millions, which is only slow
		const maxTransitions = 1_000 // and so can a "for"
		m, b, err := parse(format, data)
		switch {
		case err != nil:
			_, placed := errors.AsType[*models.Error](err)
			require.True(t, placed, "%v", err)
		case b != nil && b.Network != nil:
			if len(b.Transitions) <= maxTransitions {
				requireSameNetwork(t, b)
			}
		case b != nil:
			for _, format := range []Format{IOFTS, DOT, Aldebaran} {
				requireSameBehaviour(t, b, format)
			}
		case len(m.Features) <= maxFeatures:
			requireStable(t, m, UVL)
			requireStable(t, m, DIMACS)
		}
	})
}

func FuzzUVL(f *testing.F)        { fuzz(f, UVL, "") }
func FuzzDIMACS(f *testing.F)     { fuzz(f, DIMACS, "") }
func FuzzFeatureIDE(f *testing.F) { fuzz(f, XML, "<featureModel>") }
func FuzzSXFM(f *testing.F)       { fuzz(f, XML, "<feature_model>") }
func FuzzAldebaran(f *testing.F)  { fuzz(f, Aldebaran, "") }

func FuzzComparisons(f *testing.F) {
	const start = computer + "constraints\n\t"
	f.Add([]byte(start + "Gpu => (Cpu.watts + 1) - -2.5 < sum(Cpu, price)"))
	f.Add([]byte(start + `!(avg(price) + 3 != "2nd disk".price)`))
	fuzz(f, UVL, "")
}

func FuzzCMakeCache(f *testing.F) {
	f.Add([]byte(cacheOfOptions))
	f.Add([]byte("A=1\n\"b:c\":BOOL='ON '\nA:bool=\n\"b:c-ADVANCED\":INTERNAL=0\nA:BOOL=x-NOTFOUND"))
	fuzz(f, cmakeCache, "")
}

func FuzzCargo(f *testing.F) {
	f.Add([]byte(manifestOfFeatures))
	f.Add([]byte("package.name = 'a'\nfeatures = { a = [\"\"\"b/c\"\"\", 'dep:b', 'b?/d'] }\n" +
		"[target.'cfg(unix)'.build_dependencies]\nb.optional = true\n[[bin]]\n[workspace]\nmembers = ['x']"))
	fuzz(f, cargoManifest, "")
}

func FuzzIOFTS(f *testing.F) {
	for _, path := range []string{storedNetwork, storedTemplates} {
		stored, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(stored)
	}
	f.Add([]byte(flatDoor + "always lock\nfor n in 2..2: never !at(n, wide), delta [lock] after ?push until !creak"))
	for _, c := range guardsAndTheirMeanings {
		f.Add([]byte(withGuard(c.guard)))
	}
	for _, c := range slices.Concat(networkMistakes, templateMistakes) {
		if !strings.Contains(c.want, "limit") { // just below a limit, reading is slow
			f.Add([]byte(c.content))
		}
	}
	fuzz(f, IOFTS, "")
}

func FuzzVIBeS(f *testing.F) {
	f.Add([]byte(`<fts><start>s</start><states><state id="s">
		<transition action="epsilon" fexpression="a || !(b || c && a) && d" target="t"/>
		<transition action="NO_ACTION" fexpression="a&&b||c&&b" target="s"/></state></states></fts>`))
	fuzz(f, XML, "fts")
}

func FuzzDOT(f *testing.F) {
	for _, statements := range []string{
		`s -> t [label="a / x|y"]; s -> s [label="a/"]; "s a" -> t [label="b/x:0.5"]`,
		`s -> t [label=<a | b<br />x &amp; y>]`,
		`s -> t [label=<<table><tr><td>a</td><td>/</td><td>x</td></tr></table>>]`,
		`s [label="{s|x}" shape=record]; t [label="1 / y"]; s -> t -> s [label=a]`,
		`edge [label="?a"]; s, t -> subgraph x {u -> v [label="!b" key=1]} -> {s {t}}; s -> u [label=c]`,
		`subgraph x {node [initial=True]; s}; t, u:p:n [shape=doublecircle]; subgraph x {s -> t [label=a]}`,
	} {
		for _, kind := range []string{"digraph", "strict digraph"} {
			f.Add([]byte(kind + " { __start0 -> s; " + statements + " }"))
		}
	}
	fuzz(f, DOT, "")
}

// awkwardNames draws any text, often with the signs and words that mean something in some format.
func awkwardNames() *rapid.Generator[string] {
	signs := []rune("e\"\\ |/&;amp?!nl#\n")
	words := []string{
		"tau", "delta", "-", "i", "QUIESCENCE", "FeatureModel", "__start0", "true", "or", "features", "&amp;", `e"x"`,
	}
	return rapid.OneOf(rapid.String(), rapid.StringOf(rapid.SampledFrom(signs)), rapid.SampledFrom(words))
}

// modelWithNames returns a model in which each name is that of a feature, a state and an action.
func modelWithNames(t *rapid.T, names []string) *models.Behaviour {
	kinds := rapid.SampledFrom([]models.ActionKind{models.Input, models.Output, models.Undirected})
	var features models.FeatureModel
	var b models.BehaviourBuilder
	initial := b.State(models.StateName(names[0]))
	for i, name := range names {
		features.Add(models.Feature{Name: models.FeatureName(name), Position: models.Position{Line: i + 1}})
		b.Declare(models.Action{Kind: models.Input, Name: name})
		b.Add(models.Transition{
			From:   initial,
			To:     b.State(models.StateName(name)),
			Action: models.Action{Kind: kinds.Draw(t, "kind"), Name: name},
			Guard:  models.Not(models.Selected(models.FeatureName(name))),
		})
	}
	b.Constrain(models.Not(models.Selected(models.FeatureName(names[0]))))
	model, err := b.Build(initial, &features)
	require.NoError(t, err)
	return model
}

func TestAnyNamesReadBack(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		b := modelWithNames(t, rapid.SliceOfNDistinct(awkwardNames(), 2, 3, rapid.ID).Draw(t, "names"))
		for _, format := range []Format{IOFTS, DOT, Aldebaran} {
			requireSameBehaviour(t, b, format)
		}
		requireStable(t, b.Products(), UVL)
		requireStable(t, b.Products(), DIMACS)
	})
}
