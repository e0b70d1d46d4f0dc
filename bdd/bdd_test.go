package bdd

import (
	"runtime"
	"slices"
	"testing"

	"github.com/dalzilio/rudd"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
)

const vars = 6

// A table has one bit for each assignment to six variables.
type table uint64

func tableOf(m *Manager, s Set) (t table) {
	for a := range 1 << vars {
		if m.Contains(s, func(v Var) bool { return a>>v&1 == 1 }) {
			t |= 1 << a
		}
	}
	return t
}

func TestOperationsAgainstTruthTables(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) { checkOperations(t, NewManager(vars, func() {})) })
}

func checkOperations(t *rapid.T, m *Manager) {
	sets := []Set{Empty, All}
	for v := range Var(vars) {
		sets = append(sets, m.With(v))
	}
	canonical := map[table]Set{}
	for range 60 {
		a := rapid.SampledFrom(sets).Draw(t, "a")
		b := rapid.SampledFrom(sets).Draw(t, "b")
		c := sets[len(sets)-1]
		x, y, z := tableOf(m, a), tableOf(m, b), tableOf(m, c)
		results := []struct {
			set  Set
			want table
		}{
			{m.And(a, b), x & y},
			{m.Or(a, b), x | y},
			{m.Xor(a, b), x ^ y},
			{m.Without(a, b), x &^ y},
			{m.Not(a), ^x},
			{m.Union(a, b, c), x | y | z},
			{m.Intersection(a, b, c), x & y & z},
		}
		for _, r := range results {
			require.Equal(t, r.want, tableOf(m, r.set))
			if known, ok := canonical[r.want]; ok {
				require.Equal(t, known, r.set)
			}
			canonical[r.want] = r.set
		}
		sets = append(sets, rapid.SampledFrom(results).Draw(t, "kept").set)
	}
}

func TestWithoutAvoidsRuddsDifference(t *testing.T) {
	m := NewManager(2, func() {})
	x := m.With(0)
	both := m.And(x, m.With(1))
	require.Equal(t, Empty, m.Without(Empty, x))
	require.Equal(t, Empty, m.Without(both, x))
	difference := m.keep(m.rudd.Apply(handle(Empty), handle(x), rudd.OPdiff))
	require.Equal(t, x, difference, "rudd has been mended; so can Without be")
}

// With rudd's finalizers in place, a node that is handed out often is freed while it is in use.
func TestNodesSurviveCollections(t *testing.T) {
	const n = 24
	m := NewManager(n, func() {})
	both := m.And(m.With(0), m.With(1))
	want := m.Node(both)
	for range 3 {
		for range 2000 { // more than a reference count can hold
			m.keep(m.rudd.Apply(handle(both), handle(All), rudd.OPand))
		}
		runtime.GC()
	}
	large := Empty
	for v := range Var(n / 2) {
		large = m.Or(large, m.And(m.With(v), m.With(v+n/2)))
	}
	nodes, _ := m.Nodes(large, 1<<20)
	require.Len(t, nodes, 2<<(n/2)-2, "the table has grown, so rudd has collected")
	m.nodes = nil
	require.Equal(t, want, m.Node(both))
}

func TestNodesComeFromTheTopAndStopAtALimit(t *testing.T) {
	m := NewManager(3, func() {})
	parity := m.Xor(m.Xor(m.With(0), m.With(1)), m.With(2))
	nodes, ok := m.Nodes(parity, 5)
	require.True(t, ok)
	var order []Var
	for _, s := range nodes {
		order = append(order, m.Node(s).Var)
	}
	require.Equal(t, []Var{0, 1, 1, 2, 2}, order)
	_, ok = m.Nodes(parity, 4)
	require.False(t, ok)
}

func TestPollCanAbandonTheWork(t *testing.T) {
	m := NewManager(2, func() { panic("enough") })
	require.PanicsWithValue(t, "enough", func() { m.And(m.With(0), m.With(1)) })
}

func TestAManagerWithoutVariables(t *testing.T) {
	require.Equal(t, All, NewManager(0, func() {}).Not(Empty))
}

func setOfCube(m *Manager, cube []Literal) Set {
	s := All
	for _, l := range cube {
		if l.Value {
			s = m.And(s, m.With(l.Var))
		} else {
			s = m.Without(s, m.With(l.Var))
		}
	}
	return s
}

func setOfTable(m *Manager, t table) Set {
	s := Empty
	for a := range 1 << vars {
		var cube []Literal
		for v := range Var(vars) {
			cube = append(cube, Literal{v, a>>v&1 == 1})
		}
		if t>>a&1 == 1 {
			s = m.Or(s, setOfCube(m, cube))
		}
	}
	return s
}

func TestCoversAreExactPrimeAndIrredundant(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		m := NewManager(vars, func() {})
		s := setOfTable(m, table(rapid.Uint64().Draw(t, "table")))
		cubes, ok := m.Cover(s, 1000)
		require.True(t, ok)
		var sets []Set
		literals := 0
		for _, cube := range cubes {
			sets = append(sets, setOfCube(m, cube))
			literals += len(cube)
			for i := range cube {
				wider := setOfCube(m, slices.Concat(cube[:i], cube[i+1:]))
				require.NotEqual(t, Empty, m.Without(wider, s))
			}
		}
		require.Equal(t, s, m.Union(sets...))
		for i := range sets {
			require.NotEqual(t, s, m.Union(slices.Concat(sets[:i], sets[i+1:])...))
		}
		_, ok = m.Cover(s, literals-1)
		require.Equal(t, literals == 0, ok)
	})
}
