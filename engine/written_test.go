package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
	"spinal/models/format"
)

// twoForms is a random network, and its flat form by brute force.
type twoForms struct {
	network, flat *models.Behaviour
	scope         engine.Scope
	products      []product // in scope
	tested        models.Product
	// stateOf gives the state of flat that each name of the engine's stands for.
	stateOf map[models.StateName]models.StateName
}

func behaviourOf(t *testing.T, text string) *models.Behaviour {
	t.Helper()
	_, b, err := new(format.Reader).ModelFrom("model.iofts", strings.NewReader(text))
	require.NoError(t, err)
	return b
}

// nameOf returns what the engine calls a flat state. It reports false inside a row, whose name has a line.
func nameOf(n *networktest.Network, state networktest.State) (models.StateName, bool) {
	var words []string
	for c, place := range state.Places {
		if place.Rest != nil {
			return "", false
		}
		words = append(words, n.Components[c].Name+"."+place.State)
	}
	for _, v := range n.Variables {
		words = append(words, fmt.Sprintf("%s=%d", v, state.Values[v]))
	}
	return models.StateName(strings.Join(words, " ")), true
}

func forBothForms(t *testing.T, property func(*testing.T, twoForms)) {
	t.Helper()
	t.Parallel()
	const (
		largestFlat = 100
		costPerCase = 4 // in cases of flat models
	)
	for seed := *firstSeed; seed <= *firstSeed+*caseCount/costPerCase; seed++ {
		g := networktest.NewGenerator(seed)
		n := g.Specification()
		flat := n.Flatten(largestFlat)
		if flat == nil {
			continue
		}
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := twoForms{
				network: behaviourOf(t, n.Text()),
				flat:    behaviourOf(t, flat.Text()),
				scope:   engine.Scope{Where: where(pick(g.Rand, "true", "true", "!g", "f"))},
				stateOf: map[models.StateName]models.StateName{},
			}
			c.products = productsOf(c.flat.Products().With(c.scope.Where...))
			c.tested = models.Product(pick(g.Rand, productsOf(c.flat.Products())...))
			for i, state := range flat.States {
				if name, ok := nameOf(n, state); ok {
					c.stateOf[name] = models.StateName(fmt.Sprint("s", i))
				}
			}
			property(t, c)
		})
	}
}

// common returns a name that the two forms have in common for a state. All states inside rows get the same.
func (c twoForms) common(name models.StateName) models.StateName {
	for own, flat := range c.stateOf {
		if name == own || name == flat {
			return flat
		}
	}
	return "in a row"
}

func (c twoForms) members(f *models.Formula) []product {
	return slices.DeleteFunc(slices.Clone(c.products), func(p product) bool { return !p.satisfies(f) })
}

func TestProjectionOfANetworkIsThatOfItsFlatForm(t *testing.T) {
	forBothForms(t, func(t *testing.T, c twoForms) {
		projected := func(b *models.Behaviour) (lines []string) {
			p, err := engine.Project(t.Context(), b, c.scope)
			require.NoError(t, err)
			text, err := format.Writer{}.Behaviour(p.Model, format.IOFTS)
			require.NoError(t, err)
			require.Equal(t, c.products, productsOf(behaviourOf(t, string(text)).Products()))
			require.Nil(t, p.Model.Network)
			for _, tr := range slices.Concat(p.Model.Transitions, p.Quiescence) {
				from, to := c.common(p.Model.States[tr.From]), c.common(p.Model.States[tr.To])
				lines = append(lines, fmt.Sprint(from, tr.Action, to, c.members(tr.Guard)))
			}
			return slices.Sorted(slices.Values(lines))
		}
		require.Equal(t, projected(c.flat), projected(c.network))
	})
}

func TestSuitesOfANetworkAreThoseOfItsFlatForm(t *testing.T) {
	spelt := func(actions []models.Action) []string {
		return slices.Sorted(strings.FieldsSeq(models.Trace(actions).String()))
	}
	forBothForms(t, func(t *testing.T, c twoForms) {
		for _, kind := range []engine.SuiteKind{engine.FullSuite, engine.SpinalSuite, engine.ResidualSuite} {
			options := engine.SuiteOptions{Scope: c.scope, Kind: kind, Tested: c.tested, Depth: 3}
			nodes := func(b *models.Behaviour) (lines []string) {
				require.NoError(t, engine.Suite(t.Context(), b, options, func(n engine.SuiteNode) bool {
					var states []models.StateName
					for _, name := range n.Names {
						states = append(states, c.common(name))
					}
					slices.Sort(states)
					lines = append(lines, fmt.Sprint(n.Trace, states, spelt(n.Pass), spelt(n.Fail), n.New, n.Cut))
					return true
				}))
				return slices.Sorted(slices.Values(lines))
			}
			require.Equal(t, nodes(c.flat), nodes(c.network), "kind %d", kind)
		}
	})
}

// union returns the products in scope that are in any of the sets.
func (c twoForms) union(sets []engine.Products) []product {
	var formulas []*models.Formula
	for _, set := range sets {
		formulas = append(formulas, set.Formula())
	}
	return c.members(models.Or(formulas...))
}

func TestANetworkTrapsTheProductsThatItsFlatFormDoes(t *testing.T) {
	forBothForms(t, func(t *testing.T, c twoForms) {
		trapped := func(b *models.Behaviour) (byKind [][]product) {
			f, err := engine.Lint(t.Context(), b, engine.LintOptions{Scope: c.scope})
			require.NoError(t, err)
			for _, traps := range [][]engine.Trap{f.HiddenDeadlocks, f.Divergent} {
				var sets []engine.Products
				for _, trap := range traps {
					sets = append(sets, trap.Products)
				}
				byKind = append(byKind, c.union(sets))
			}
			return byKind
		}
		require.Equal(t, trapped(c.flat), trapped(c.network))
	})
}

func TestANetworkIsNewForTheProductsThatItsFlatFormIs(t *testing.T) {
	forBothForms(t, func(t *testing.T, c twoForms) {
		novel := func(b *models.Behaviour) (bySteps, bySilence []product) {
			found, err := engine.NewTransitions(t.Context(), b, c.tested, c.scope)
			require.NoError(t, err)
			sets := map[bool][]engine.Products{}
			for _, n := range found {
				isDelta := n.Action == models.Delta()
				sets[isDelta] = append(sets[isDelta], n.Products)
			}
			return c.union(sets[false]), c.union(sets[true])
		}
		wantSteps, wantSilence := novel(c.flat)
		gotSteps, gotSilence := novel(c.network)
		require.Equal(t, wantSteps, gotSteps)
		require.Equal(t, wantSilence, gotSilence)
	})
}
