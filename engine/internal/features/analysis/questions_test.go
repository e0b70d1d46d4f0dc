package analysis

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

// selectionsOf returns the different selections of the named features, each spelt as one string.
func selectionsOf(m *models.FeatureModel, names []models.FeatureName, where ...models.Constraint) map[string]bool {
	selections := map[string]bool{}
	for _, p := range featuretest.ProductsOf(m) {
		has := func(name models.FeatureName) bool {
			f, known := m.Lookup(name)
			return known && p.Has(f)
		}
		if !slices.ContainsFunc(where, func(c models.Constraint) bool { return !c.Formula.Holds(has) }) {
			selected := slices.DeleteFunc(slices.Clone(names), func(n models.FeatureName) bool { return !has(n) })
			selections[spelt(selected)] = true
		}
	}
	return selections
}

func spelt(names []models.FeatureName) string { return fmt.Sprint(slices.Sorted(slices.Values(names))) }

func shownNames(m *models.FeatureModel) (names []models.FeatureName) {
	for _, f := range m.Shown() {
		names = append(names, m.Features[f].Name)
	}
	return names
}

// randomWhere returns no constraint or one.
func randomWhere(g featuretest.Generator, m *models.FeatureModel) []models.Constraint {
	if !g.OneIn(3) {
		return nil
	}
	return []models.Constraint{{Formula: g.Formula(m, m.Shown(), 1+g.IntN(3))}}
}

// projected returns the model showing any number of its features.
func projected(g featuretest.Generator, t *rapid.T, m *models.FeatureModel) *models.FeatureModel {
	var names []models.FeatureName
	for _, f := range g.SomeFeatures(m, g.IntN(len(m.Features)+1)) {
		names = append(names, m.Features[f].Name)
	}
	m, err := m.Only(names...)
	require.NoError(t, err)
	return m
}

// withDeepRule returns the model with a constraint that tends to need auxiliary variables.
func withDeepRule(g featuretest.Generator, m *models.FeatureModel) *models.FeatureModel {
	const line = 99
	deep := models.Or(g.Formula(m, m.Shown(), 4), g.Formula(m, m.Shown(), 4))
	return m.With(models.Constraint{Formula: deep, Position: models.Position{Line: line}})
}

// withoutLines returns the model without the constraints and clauses on those lines.
func withoutLines(m *models.FeatureModel, lines ...int) *models.FeatureModel {
	less := *m
	less.Constraints = slices.DeleteFunc(slices.Clone(m.Constraints), func(c models.Constraint) bool {
		return slices.Contains(lines, c.Position.Line)
	})
	less.Clauses = models.Clauses{}
	for i, clause := range slices.Collect(m.Clauses.All()) {
		if line := m.Clauses.Lines[i]; !slices.Contains(lines, int(line)) {
			appendClause(&less.Clauses, clause)
			less.Clauses.Lines[len(less.Clauses.Lines)-1] = line
		}
	}
	return &less
}

func linesOf(m *models.FeatureModel) (lines []int) {
	for _, c := range m.Constraints {
		lines = append(lines, c.Position.Line)
	}
	for _, line := range m.Clauses.Lines {
		lines = append(lines, int(line))
	}
	return lines
}

func TestRedundantRulesCanGoTogetherAndNoOtherCan(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := featuretest.FlatModel(8)
		if g.OneIn(2) {
			m = g.Tree(8)
		}
		g.AddRules(m, g.IntN(10))
		m = withDeepRule(g, m)
		where := randomWhere(g, m)
		var gone []int
		for _, r := range Encode(m).Given(where...).Redundant(context.Background()) {
			gone = append(gone, r.Position.Line)
		}
		require.IsIncreasing(t, gone)
		for clause := range m.Clauses.All() {
			require.Equal(t, m.ClauseFormula(clause).String(), clauseSpeller(m)(clause))
		}

		want := featuretest.ProductsOf(m.With(where...))
		lean := withoutLines(m, gone...)
		require.Equal(t, want, featuretest.ProductsOf(lean.With(where...)))
		for _, line := range linesOf(lean) {
			products := featuretest.ProductsOf(withoutLines(lean, line).With(where...))
			require.NotEqual(t, want, products, "line %d can go", line)
		}
	})
}

func TestASliceHasJustTheSelections(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		for range 5 {
			m, _ := g.Satisfiable()
			if g.OneIn(2) {
				m = withDeepRule(g, m)
			}
			where := randomWhere(g, m)
			m = projected(g, t, m)
			names := shownNames(m)
			want := selectionsOf(m, names, where...)
			e := Encode(m).Given(where...)

			flat := e.FlatSlice(context.Background())
			require.Equal(t, names, shownNames(flat))
			require.Equal(t, want, selectionsOf(flat, names))

			sliced := e.Slice(context.Background())
			require.Equal(t, want, selectionsOf(sliced, names))
			require.Len(t, featuretest.ProductsOf(sliced), len(want))
			_, isTree := GroupsFromRoot(sliced)
			require.Equal(t, m.Tree, isTree)
		}
	})
}

// Whether a feature is still mandatory depends on every hidden one above it, so this tries all short chains.
func TestASliceOfAChainHasJustTheSelections(t *testing.T) {
	const links = 4
	for mandatory := range 1 << links {
		chain := featuretest.FlatModel(links + 1)
		chain.Tree = true
		for parent := range models.FeatureID(links) {
			g := models.Group{Kind: models.Optional, Parent: parent, Members: []models.FeatureID{parent + 1}}
			if mandatory>>parent&1 == 1 {
				g.Kind = models.Mandatory
			}
			chain.Groups = append(chain.Groups, g)
		}
		for shown := range 1 << len(chain.Features) {
			var names []models.FeatureName
			for i, f := range chain.Features {
				if shown>>i&1 == 1 {
					names = append(names, f.Name)
				}
			}
			m, err := chain.Only(names...)
			require.NoError(t, err)
			sliced := Encode(m).Slice(t.Context())
			require.Equal(t, selectionsOf(m, names), selectionsOf(sliced, names), "%v of %b", names, mandatory)
		}
	}
}

func TestASliceKeepsWideGroupsAsGroups(t *testing.T) {
	const members = 2000
	m := featuretest.FlatModel(2*members + 1)
	m.Tree = true
	all := m.Shown()
	m.Groups = []models.Group{
		{Kind: models.Alternative, Members: all[1 : members+1]},
		{Kind: models.Cardinality, Members: all[members+1:], Min: 3, Max: 7},
	}
	m, err := m.Only(shownNames(m)[10:]...)
	require.NoError(t, err)
	sliced := Encode(m).Slice(context.Background())
	require.Empty(t, sliced.Clauses.Lines)
	for i, want := range [][2]int{{0, 1}, {3, 7}} {
		least, most := sliced.Groups[i].Bounds()
		require.Equal(t, want, [2]int{least, most})
	}
}

// edited returns a version of m with other rules, and perhaps one feature more.
func edited(g featuretest.Generator, m *models.FeatureModel) *models.FeatureModel {
	if g.OneIn(5) {
		return g.Model(len(m.Features) - g.IntN(2))
	}
	lines := linesOf(m)
	rules := withoutLines(m, lines[g.IntN(len(lines))]*g.IntN(2))
	edited := featuretest.FlatModel(len(m.Features))
	edited.Tree = m.Tree
	edited.Groups = slices.Clone(m.Groups)
	edited.Constraints = rules.Constraints
	edited.Clauses = rules.Clauses
	slices.Reverse(edited.Constraints) // which numbers the auxiliary variables differently
	if g.OneIn(3) {
		id, _ := edited.Add(models.Feature{Name: "New"})
		edited.Groups = append(edited.Groups, models.Group{Kind: models.Optional, Members: []models.FeatureID{id}})
	}
	if g.OneIn(3) {
		edited = withDeepRule(g, edited)
	}
	return edited
}

func TestComparingFindsAProductOnEachSideThatHasOne(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		for range 5 {
			before := withDeepRule(g, withDeepRule(g, g.Model(8)))
			after := edited(g, before)
			if g.OneIn(2) {
				before, after = after, before
			}
			where := randomWhere(g, before.WithFeaturesOf(after))
			if g.OneIn(2) {
				before = projected(g, t, before)
				after = projected(g, t, after)
			}
			names := slices.Concat(shownNames(before), shownNames(after))
			names = slices.Compact(slices.Sorted(slices.Values(names)))
			older := selectionsOf(before, names, where...)
			newer := selectionsOf(after, names, where...)

			c := Compare(context.Background(), Encode(before), Encode(after), where)
			requireSurplus(t, c.Removed, older, newer)
			requireSurplus(t, c.Added, newer, older)
			if c.Added != nil && !c.Features.Projected() {
				requireBroken(t, before, c.Added)
			}
		}
	})
}

func requireSurplus(t *rapid.T, got *Surplus, has, lacks map[string]bool) {
	if got != nil {
		require.True(t, has[spelt(got.Product)] && !lacks[spelt(got.Product)], got.Product)
		return
	}
	for selection := range has {
		require.True(t, lacks[selection], selection)
	}
}

// requireBroken checks the rule that a product is said to break, if that is a constraint or a missing feature.
func requireBroken(t *rapid.T, m *models.FeatureModel, s *Surplus) {
	if name, ok := strings.CutPrefix(s.Breaks.Text, "there is no feature "); ok {
		_, known := m.Lookup(models.FeatureName(name))
		require.False(t, known)
		require.Contains(t, s.Product, models.FeatureName(name))
	}
	for _, c := range m.Constraints {
		if c.Formula.String() == s.Breaks.Text {
			require.False(t, featuretest.SelectionOf(m, s.Product).Satisfies(m, c.Formula))
		}
	}
}

func TestFindingsAndClassesOfShownFeaturesAreThoseOfTheWhole(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		model, _ := g.Satisfiable()
		m := projected(g, t, model)
		whole, _ := Encode(model).Variabilities(context.Background())
		part, _ := Encode(m).Variabilities(context.Background())
		for _, f := range m.Shown() {
			require.Equal(t, whole[f], part[f])
		}
		var classed []models.FeatureID
		for _, class := range Encode(m).Classes(context.Background()) {
			for _, v := range class {
				classed = append(classed, models.FeatureID(v))
			}
		}
		require.ElementsMatch(t, m.Shown(), classed)
	})
}
