package lines

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/halt"
	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/internal/kconfig/kconfigtest"
	"spinal/internal/kconfig/translate"
	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/format"
)

// triedLines is how many lines the brute force adds, in every way and order.
const triedLines = 2

// A price is what makes one edit worse than another: its new unmet dependencies, and then its lines.
type price [2]int

func (p price) isBelow(other price) bool { return slices.Compare(p[:], other[:]) < 0 }

// cheapestWays returns the least price of each level of each bool and tristate that a few lines reach.
func cheapestWays(s *search, lines []evaluate.Setting) map[evaluate.Setting]price {
	ways := map[evaluate.Setting]price{}
	var try func(added []evaluate.Setting)
	try = func(added []evaluate.Setting) {
		result := evaluate.Settle(s.Start.Tree, slices.Concat(s.Start.Given(), added))
		cost := price{s.newlyUnmet(result), len(added)}
		for _, line := range lines {
			known, isReached := ways[line]
			holds := line.Symbol.IsSwitch() && result.Level(line.Symbol).String() == line.Value
			if holds && (!isReached || cost.isBelow(known)) {
				ways[line] = cost
			}
		}
		for i := 0; i < len(lines) && len(added) < triedLines; i++ {
			try(append(slices.Clip(added), lines[i]))
		}
	}
	try(nil)
	return ways
}

// randomFile returns a tree with a file for it, and all the lines that are worth adding.
func randomFile(t *rapid.T, seed uint64) (p Problem, lines []evaluate.Setting, text string) {
	random := rand.New(rand.NewPCG(seed, 1))
	shape := kconfigtest.Shape{IsClassic: seed%3 == 0}
	text, symbols := kconfigtest.Tree(seed, shape)
	reader := format.Reader{Kconfig: format.KconfigOptions{Dialect: format.DialectCurrent}}
	if shape.IsClassic {
		reader.Kconfig.Dialect = format.DialectClassic
	}
	m, _, err := reader.ModelFrom("Kconfig", strings.NewReader(text))
	require.NoError(t, err, text)
	tree := translate.Of(m).Tree
	var file []evaluate.Setting
	for _, symbol := range symbols {
		s, values := tree.Option(symbol.Name), symbol.Values()
		for _, value := range values {
			if !s.IsTransitional {
				lines = append(lines, evaluate.Setting{Symbol: s, Value: value})
			}
		}
		if random.IntN(3) > 0 {
			file = append(file, evaluate.Setting{Symbol: s, Value: values[random.IntN(2)*random.IntN(len(values))]})
		}
	}
	return Problem{Model: m, Start: evaluate.Settle(tree, file), SearchTime: time.Hour}, lines, text
}

// A tally counts the edits that a test has seen: all, those of several lines, and those not proven optimal.
type tally struct{ edits, long, unproven int }

// checkTree asks for each level of each bool and tristate of a random tree.
func (n *tally) checkTree(t *rapid.T, seed uint64) {
	p, lines, text := randomFile(t, seed)
	s := &search{Problem: p}
	ways := cheapestWays(s, lines)
	for _, wanted := range lines {
		if !wanted.Symbol.IsSwitch() {
			continue
		}
		where, err := format.ParseFormulaOn(p.Model, wanted.Symbol.Name+"="+wanted.Value, "where")
		require.NoError(t, err)
		p.Where = []models.Constraint{where}
		about := fmt.Sprintf("%s=%s from %s in\n%s", wanted.Symbol.Name, wanted.Value, describe(p.Start.Given()), text)
		var edit *Edit
		if err := halt.Try(func() { edit, _ = Fewest(t.Context(), p) }); err != nil {
			// The rules allow a little more than a classic configurator does. That shows in one tree of 1,000.
			require.True(t, p.Start.Tree.Dialect == kconfig.Classic && errors.Is(err, errNoLines), about)
			n.unproven++
			continue
		}
		least, isReached := ways[wanted]
		if edit == nil {
			require.False(t, isReached, about)
			continue
		}
		added := slices.Clone(edit.Probes)
		for _, line := range edit.Lines {
			added = append(added, line.Setting)
		}
		about = describe(added) + " for " + about
		result := evaluate.Settle(p.Start.Tree, slices.Concat(p.Start.Given(), added))
		require.Equal(t, kconfig.LevelOf(wanted.Value), result.Level(wanted.Symbol), about)
		if edit.Optimal && isReached {
			require.Empty(t, edit.Probes, about)
			require.False(t, least.isBelow(price{s.newlyUnmet(result), len(added)}), "%v will do, not %s", least, about)
		}
		n.edits++
		if len(added) > 1 {
			n.long++
		}
		if !edit.Optimal {
			n.unproven++
		}
	}
}

func TestFewestLinesAgainstBruteForce(t *testing.T) {
	const treesPerCase = 12
	var n tally
	seeded.Check(t, func(t *rapid.T) {
		seed := kconfigtest.Seed(t)
		for i := range uint64(treesPerCase) {
			n.checkTree(t, seed+i)
		}
	})
	t.Logf("%+v", n)
	require.Greater(t, n.long, n.edits/20)
	require.LessOrEqual(t, n.unproven, n.edits/1000)
}

// X is visible only as m, and y by default. That does not stay when the file is read again, but it is what comes out.
func TestADefaultAboveWhatALineCouldSet(t *testing.T) {
	const text = `config MODULES
	def_bool y
	modules
config A
	bool "a"
config X
	tristate "x" if m
	default y if A
`
	m, _, err := new(format.Reader).ModelFrom("Kconfig", strings.NewReader(text))
	require.NoError(t, err)
	where, err := format.ParseFormulaOn(m, "X=y", "where")
	require.NoError(t, err)
	start := evaluate.Settle(translate.Of(m).Tree, nil)
	p := Problem{Model: m, Start: start, Where: []models.Constraint{where}, SearchTime: time.Hour}
	edit, _ := Fewest(t.Context(), p)
	require.NotNil(t, edit)
	require.Len(t, edit.Lines, 1)
	require.Equal(t, "A", edit.Lines[0].Symbol.Name)
}

func TestTiesGoToTheNamedSymbolAndThenToTheLeastChange(t *testing.T) {
	const text = `config BIG
	bool "big"
	select NAMED
	select HIDDEN
	select OTHER
config NAMED
	bool "named"
	select OTHER
config SMALL
	bool "small"
	select HIDDEN
config LATE
	bool "late"
	select NAMED
	select HIDDEN
config HIDDEN
	bool
config OTHER
	bool
`
	m, _, err := new(format.Reader).ModelFrom("Kconfig", strings.NewReader(text))
	require.NoError(t, err)
	lineFor := func(formula string) Line {
		where, err := format.ParseFormulaOn(m, formula, "where")
		require.NoError(t, err)
		start := evaluate.Settle(translate.Of(m).Tree, nil)
		p := Problem{Model: m, Start: start, Where: []models.Constraint{where}, SearchTime: time.Hour}
		edit, _ := Fewest(t.Context(), p)
		require.True(t, edit.Optimal)
		require.Len(t, edit.Lines, 1)
		return edit.Lines[0]
	}
	require.Equal(t, "NAMED", lineFor("NAMED").Symbol.Name)
	require.Equal(t, "BIG", lineFor("HIDDEN & (BIG | !BIG)").Symbol.Name)
	line := lineFor("HIDDEN")
	require.Len(t, line.Reasons, 1)
	require.Equal(t, "SMALL is wanted for its select HIDDEN", line.Reasons[0].Text)
	require.Equal(t, 11, line.Reasons[0].Position.Line)
}

func describe(settings []evaluate.Setting) string {
	var lines []string
	for _, setting := range settings {
		lines = append(lines, setting.Symbol.Name+"="+setting.Value)
	}
	return fmt.Sprint(lines)
}
