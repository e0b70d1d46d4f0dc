package bdd

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
)

func TestSplittingAgainstTruthTables(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		m := NewManager(vars, func() {})
		m.splits = true
		checkOperations(t, m)
	})
}

func TestOneHugeOperationCanBeAbandoned(t *testing.T) {
	const (
		pairs     = 40
		mostNodes = 50_000
	)
	var m *Manager
	m = NewManager(2*pairs, func() {
		if m.highest > mostNodes {
			panic("enough")
		}
	})
	// With all first members before all second ones, n pairs take 2^n nodes. So each half has about a thousand
	// nodes when the two make a million.
	var both []Set
	for v := range Var(pairs) {
		both = append(both, m.And(m.With(v), m.With(pairs+v)))
	}
	require.PanicsWithValue(t, "enough", func() { m.Union(both...) })
	require.Less(t, m.highest, Set(mostNodes+2*pairs))
}
