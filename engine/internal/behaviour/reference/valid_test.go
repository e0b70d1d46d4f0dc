package reference

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/features/analysis"
	"spinal/models"
	"spinal/models/format"
	"spinal/sat"
)

func TestAProductIsValidJustIfTheSolverSaysSo(t *testing.T) {
	for name, text := range map[string]string{
		"groups.uvl": "features\n R\n  mandatory\n   M\n" +
			"  optional\n   P\n    [2..3]\n     a\n     b\n     c\n     d\n" +
			"  alternative\n   x\n   y\n  or\n   u\n   v\nconstraints\n a => x",
		"clauses.cnf": "p cnf 3 2\n1 -2 0\n2 3 0\n",
	} {
		m, _, err := new(format.Reader).ModelFrom(name, strings.NewReader(text))
		require.NoError(t, err)
		solver := sat.NewSolver(analysis.Clauses(m))
		for bits := range 1 << len(m.Features) {
			var product models.Product
			var literals []sat.Lit
			for i, feature := range m.Features {
				selected := bits>>i&1 == 1
				literals = append(literals, sat.Var(i).Is(selected))
				if selected {
					product = append(product, feature.Name)
				}
			}
			want, err := solver.Solve(t.Context(), literals...)
			require.NoError(t, err)
			require.Equal(t, want, IsValid(m, product), "%s: %s", name, product)
		}
	}
}
