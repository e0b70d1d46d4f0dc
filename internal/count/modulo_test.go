package count

import (
	"flag"
	"math/big"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/count/internal/modulo"
	"spinal/internal/seeded"
	"spinal/sat"
)

var dimacsPath = flag.String("dimacs", "", "also count the DIMACS file at this path, exactly and modulo a prime")

func requireSameRemainder(t require.TestingT, exact *big.Int, cnf *sat.CNF) {
	var clauses [][]int
	for clause := range cnf.Clauses() {
		var numbers []int
		for _, l := range clause {
			number := int(l.Var()) + 1
			if !l.Positive() {
				number = -number
			}
			numbers = append(numbers, number)
		}
		clauses = append(clauses, numbers)
	}
	require.Equal(t, modulo.Count(cnf.Vars, clauses), new(big.Int).Mod(exact, big.NewInt(modulo.Prime)).Uint64())
}

func TestCountsModuloAPrime(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := rapid.OneOf(smallFormulas(), formulas(mostStructured, 2*mostStructured)).Draw(t, "formula")
		exact, err := Solutions(t.Context(), cnf, Options{})
		require.NoError(t, err)
		requireSameRemainder(t, exact, cnf)
	})
}

func TestAFileModuloAPrime(t *testing.T) {
	if *dimacsPath == "" {
		t.Skip("it needs -dimacs")
	}
	cnf := readPlainDIMACS(t, *dimacsPath)
	exact, err := Solutions(t.Context(), cnf, Options{})
	require.NoError(t, err)
	// The plain counter cannot do a file from Kconfig as it stands, so this does not check the preprocessing.
	f := newRecipes(t.Context(), cnf, Options{}, forTotal).shrunk()
	require.GreaterOrEqual(t, exact.TrailingZeroBits(), f.free)
	requireSameRemainder(t, new(big.Int).Rsh(exact, f.free), f.asCNF())
	t.Log("the remainder is", new(big.Int).Mod(exact, big.NewInt(modulo.Prime)))
}

// readPlainDIMACS reads a file with one clause to a line.
func readPlainDIMACS(t *testing.T, path string) *sat.CNF {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	number := func(word string) int {
		n, err := strconv.Atoi(word)
		require.NoError(t, err)
		return n
	}
	cnf := &sat.CNF{}
	for line := range strings.Lines(string(text)) {
		switch words := strings.Fields(line); {
		case len(words) == 0 || words[0] == "c":
		case words[0] == "p":
			cnf.Vars = number(words[2])
		default:
			var clause []sat.Lit
			for _, word := range words[:len(words)-1] {
				n := number(word)
				clause = append(clause, sat.Var(max(n, -n)-1).Is(n > 0))
			}
			cnf.Add(clause...)
		}
	}
	return cnf
}
