package words

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
	"spinal/models/format"
)

func TestLongProductsHaveShortNamesThatDiffer(t *testing.T) {
	var common models.Product
	for i := range 300 {
		common = append(common, models.FeatureName(fmt.Sprint("option", i)))
	}
	text := "features x, y, " + common.String() + "\ninitial s\ns -> s : ?go [option299]\n"
	_, b, err := new(format.Reader).ModelFrom("large.iofts", strings.NewReader(text))
	require.NoError(t, err)
	with := func(name models.FeatureName) models.Product { return append(slices.Clone(common), name) }
	products := []models.Product{common, with("x"), with("y")}

	names := ProductNames(products, b)
	require.Regexp(t, `^option299,option0,.* and 29\d more #[0-9a-f]{8}$`, names[0])
	require.Regexp(t, `^x,option299,`, names[1])
	require.Regexp(t, `^y,option299,`, names[2])
	alone := func(p models.Product) string { return ProductNames([]models.Product{p}, b)[0] }
	require.NotEqual(t, alone(products[1]), alone(products[2]))
}

func TestANameLeavesOutWhatTheTreeMakesMandatory(t *testing.T) {
	const tree = "features\n\tShop\n\t\tmandatory\n\t\t\tPay\n\t\t\t\tor\n\t\t\t\t\tCard\n\t\t\t\t\tCash\n"
	m, _, err := new(format.Reader).ModelFrom("shop.uvl", strings.NewReader(tree))
	require.NoError(t, err)
	products := []models.Product{{"Shop", "Pay", "Card"}, {"Shop", "Pay", "Card", "Cash"}}
	names := ProductNames(products, &models.Behaviour{Features: m})
	require.Equal(t, "Card", names[0])
	require.Equal(t, "Card,Cash", names[1])
}
