package sets

import (
	"spinal/models"
	"spinal/sat"
)

// Snapshot returns what another goroutine needs to find valid products by itself: the clauses that they keep to,
// one solution of those, and the feature at each index of a [Valuation]. Nobody may change them. The space must
// not come from [Space.Within].
func (s *Space) Snapshot() (clauses *sat.CNF, solution []bool, guarding []models.FeatureID) {
	solution = make([]bool, s.clauses.Vars)
	for v := range solution {
		solution[v] = s.oracle.Value(sat.Var(v).Is(true))
	}
	return s.clauses, solution, s.features
}
