package engine_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

// eitherOr needs X or G. A guard mentions G and H, and none mentions X or Free.
const eitherOr = `features X, G, H, Free
constraint X | G
initial s
s -> s : !g [G]
s -> s : !h [H]
`

func configuration(selected, deselected models.Product) models.Configuration {
	at := models.Position{File: "my.config"}
	return models.Configuration{Selected: selected, Deselected: deselected, Position: at}
}

func TestWhatAConfigurationTurnsOffIsOff(t *testing.T) {
	spec := parse(t, eitherOr)
	for _, c := range []struct {
		on, off, product models.Product
		formula          string
	}{
		{product: models.Product{}, formula: "!G & !H"},
		{off: models.Product{"X"}, product: models.Product{"G"}, formula: "!X & !H"},
		{on: models.Product{"G"}, off: models.Product{"X"}, product: models.Product{"G"}, formula: "!X & G & !H"},
		{on: models.Product{"H"}, off: models.Product{"Free"}, product: models.Product{"H"}, formula: "!G & H & !Free"},
	} {
		config := configuration(c.on, c.off)
		scope, err := engine.ScopeOf(t.Context(), config, spec)
		require.NoError(t, err)
		require.Equal(t, c.product, scope.Product)
		constraint, err := engine.ConstraintOf(t.Context(), config, spec)
		require.NoError(t, err)
		require.Equal(t, c.formula, constraint.Formula.String())
		require.Equal(t, config.Position, constraint.Position)
	}
}

func TestAProjectionStatesEachPartOfAConfigurationOnce(t *testing.T) {
	spec := parse(t, eitherOr)
	for _, c := range []struct {
		off  models.Product
		want []string
	}{
		{models.Product{"X", "H"}, []string{"X | G", "!X", "G & !H"}},
		{models.Product{"H"}, []string{"X | G", "!G & !H"}},
	} {
		scope, err := engine.ScopeOf(t.Context(), configuration(nil, c.off), spec)
		require.NoError(t, err)
		projection, err := engine.Project(t.Context(), spec, scope)
		require.NoError(t, err)
		var got []string
		for _, constraint := range projection.Model.Constraints {
			got = append(got, constraint.Formula.String())
		}
		require.Equal(t, c.want, got)
	}
}

func TestTheGuardsOfAnImplementationCountForAConfiguration(t *testing.T) {
	spec := parse(t, eitherOr)
	impl := parse(t, eitherOr+"s -> s : !x [X]\n")
	scope, err := engine.ScopeOf(t.Context(), configuration(nil, models.Product{"G"}), spec, impl)
	require.NoError(t, err)
	require.Equal(t, models.Product{"X"}, scope.Product)

	_, err = engine.ScopeOf(t.Context(), configuration(nil, models.Product{"H"}), spec, impl)
	require.ErrorContains(t, err, "no product satisfies !X & !G (a feature that a guard mentions is off unless")
}

func TestAnInvalidConfigurationHasAConstraintButNoProduct(t *testing.T) {
	spec := parse(t, eitherOr)
	config := configuration(nil, models.Product{"X", "G"})
	_, err := engine.ScopeOf(t.Context(), config, spec)
	require.ErrorContains(t, err, "my.config: the product is not valid: no product satisfies !X & !G, because of:")
	require.ErrorContains(t, err, ": X | G")

	constraint, err := engine.ConstraintOf(t.Context(), config, spec)
	require.NoError(t, err)
	require.Equal(t, "!X & !G", constraint.Formula.String())
}

func TestAConfigurationWithAnUnknownFeatureIsAnError(t *testing.T) {
	_, err := engine.ScopeOf(t.Context(), configuration(nil, models.Product{"Fre"}), parse(t, eitherOr))
	require.EqualError(t, err, "my.config: unknown feature Fre; did you mean Free?")
}

func TestAWholeProductKeepsOffWhatNoGuardMentions(t *testing.T) {
	spec := parse(t, eitherOr+"features Y, Z\nconstraint Y | Z\n")
	for off, want := range map[models.FeatureName]models.Product{"Y": {"G", "H", "Z"}, "Z": {"G", "H", "Y"}} {
		got, err := engine.WholeProduct(t.Context(), configuration(models.Product{"H"}, models.Product{"X", off}), spec)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	_, err := engine.WholeProduct(t.Context(), configuration(nil, models.Product{"Y", "Z"}), spec)
	require.ErrorContains(t, err, "my.config: the product is not valid")
}

func TestConstraintsChooseAmongWholeProducts(t *testing.T) {
	spec := parse(t, eitherOr)
	list := []models.Configuration{
		configuration(models.Product{"X"}, nil), // it could have G, and can do without
		configuration(models.Product{"H"}, models.Product{"X"}),
	}
	got, err := engine.WholeProducts(t.Context(), list, spec, models.Constraint{Formula: models.Selected("G")})
	require.NoError(t, err)
	require.Equal(t, []engine.ListedProduct{{Index: 1, Product: models.Product{"G", "H"}}}, got)

	got, err = engine.WholeProducts(t.Context(), list, spec)
	require.NoError(t, err)
	require.Len(t, got, len(list))

	_, err = engine.WholeProducts(t.Context(), list, spec, models.Constraint{Formula: models.Selected("Nobody")})
	require.ErrorContains(t, err, "unknown feature Nobody")
}
