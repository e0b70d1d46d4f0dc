package networktest

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheFormulaOfASetHasItsProducts(t *testing.T) {
	for formula, want := range map[string]string{
		"true":        "true",
		"f & !f":      "false",
		"!g":          "!g",
		"g | h":       "g | !g & (h)",
		"f & !h | !f": "f & (!h) | !f",
	} {
		require.Equal(t, want, satisfying(formula).String())
	}
	require.True(t, satisfying("f & !h").Has([]string{"f", "g"}))
	require.False(t, satisfying("f & !h").Has([]string{"f", "h"}))
}

func TestOnlyTheProductsThatReachAFaultAreFaulty(t *testing.T) {
	n := NewGenerator(0).empty()
	count := n.declare(variable{"count", between(-1, 1), 0})
	enter := line("s0", "s1", "?enter")
	enter.Features = "f"
	up := line("s1", "s1", "?up").doing(Assignment{count.name, binary(count.read(), "+", number.constant(1))})
	up.Features = "g"
	divide := loop("!rest").telling(binary(number.constant(5), "%", count.read()))
	divide.Features = "h & !g"
	n.Components = []Component{{"c", "true", []Rule{enter, up, divide}}}
	require.Equal(t, satisfying("f & g | h & !g"), n.Flatten(10).Faulty())
}

func TestTheSameSeedDrawsTheSamePair(t *testing.T) {
	for seed := range uint64(50) {
		first, second := NewGenerator(seed).Pair(2, 30), NewGenerator(seed).Pair(2, 30)
		require.Equal(t, first.Impl.Text(), second.Impl.Text())
		require.Equal(t, first.FlatImpl.Text(), second.FlatImpl.Text())
	}
}
