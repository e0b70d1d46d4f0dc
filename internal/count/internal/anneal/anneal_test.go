package anneal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// widthOf returns the most neighbours that a variable has when it is eliminated.
func widthOf(order []int, scopes [][]int) (width int) {
	for _, v := range order {
		var joined []int
		var others [][]int
		for _, scope := range scopes {
			if slices.Contains(scope, v) {
				joined = append(joined, scope...)
			} else {
				others = append(others, scope)
			}
		}
		slices.Sort(joined)
		joined = slices.DeleteFunc(slices.Compact(joined), func(other int) bool { return other == v })
		width = max(width, len(joined))
		scopes = append(others, joined)
	}
	return width
}

// shuffledGrid returns the edges of a grid, whose treewidth is its shorter side, with its vertices in a random order.
func shuffledGrid(rows, columns int, seed uint64) (scopes [][]int) {
	name := rand.New(rand.NewPCG(seed, 0)).Perm(rows * columns)
	for i := range name {
		if i%columns > 0 {
			scopes = append(scopes, []int{name[i-1], name[i]})
		}
		if i >= columns {
			scopes = append(scopes, []int{name[i-columns], name[i]})
		}
	}
	return scopes
}

func TestAGridGetsANarrowOrder(t *testing.T) {
	const rows, columns = 6, 14
	var numbered []int
	for v := range rows * columns {
		numbered = append(numbered, v)
	}
	for seed := range uint64(3) {
		scopes := shuffledGrid(rows, columns, seed)
		order := Order(t.Context(), rows*columns, scopes)
		assert.ElementsMatch(t, numbered, order)
		assert.Greater(t, widthOf(numbered, scopes), 2*rows)
		assert.LessOrEqual(t, widthOf(order, scopes), rows+1)
	}
}

func TestAVariableInNoTableIsInTheOrder(t *testing.T) {
	assert.ElementsMatch(t, []int{0, 1, 2, 3, 4}, Order(t.Context(), 5, [][]int{{0, 1}, {3, 4}}))
}
