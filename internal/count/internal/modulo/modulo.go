// Package modulo counts the solutions of a formula modulo a prime, for tests. It is plain and slow, and shares no code
// with the counter. So it can confirm a count of hundreds of digits that no other program finds.
//
// It eliminates the variable with the fewest neighbours, as long as those are few. Then it tries both values of the
// variable with the most.
package modulo

import (
	"maps"
	"math/bits"
	"slices"
)

// Prime is 2^61 - 1.
const Prime = 1<<61 - 1

// maxNeighbours is the most with which a variable is eliminated.
const maxNeighbours = 12

func times(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return ((high<<3 | low>>61) + low&Prime) % Prime // since 2^61 is 1
}

// A table has a number for each assignment of its variables. Bit i of an index is the value of variable i.
type table struct {
	variables []int
	numbers   []uint64
}

// A sum stands for the product of a constant and some tables, summed over all values of some variables.
type sum struct {
	constant uint64
	// tablesOf has an entry for each variable, with the tables that have it.
	tablesOf map[int][]*table
}

// Count takes clauses as DIMACS has them: the variables are from 1, and a negative number is a negated one.
func Count(variables int, clauses [][]int) uint64 {
	s := &sum{constant: 1, tablesOf: map[int][]*table{}}
	for v := 1; v <= variables; v++ {
		s.tablesOf[v] = nil
	}
	for _, clause := range clauses {
		s.addClause(slices.Compact(slices.Sorted(slices.Values(clause))), &variables)
	}
	return s.value()
}

// addClause takes a long clause as 1 minus the product of its negated literals. That is a sum over one more variable,
// which weighs -1 if it is true, and then makes all the literals false.
func (s *sum) addClause(clause []int, variables *int) {
	const longest = 4
	if len(clause) > longest {
		*variables++
		s.add(&table{[]int{*variables}, []uint64{1, Prime - 1}})
		for _, l := range clause {
			s.addClause([]int{-*variables, -l}, variables)
		}
		return
	}
	t := &table{numbers: slices.Repeat([]uint64{1}, 1<<len(clause))}
	falsifying := 0
	for i, l := range clause {
		if slices.Contains(clause, -l) {
			return
		}
		t.variables = append(t.variables, max(l, -l))
		if l < 0 {
			falsifying |= 1 << i
		}
	}
	t.numbers[falsifying] = 0
	s.add(t)
}

// add drops the variables that a table does not depend on.
func (s *sum) add(t *table) {
	for _, v := range t.variables {
		if without := t.given(v, 0); slices.Equal(without.numbers, t.given(v, 1).numbers) {
			t = without
		}
	}
	if len(t.variables) == 0 {
		s.constant = times(s.constant, t.numbers[0])
	}
	for _, v := range t.variables {
		s.tablesOf[v] = append(slices.Clip(s.tablesOf[v]), t)
	}
}

func (t *table) given(v, value int) *table {
	place := slices.Index(t.variables, v)
	half := &table{variables: slices.Delete(slices.Clone(t.variables), place, place+1)}
	for i, n := range t.numbers {
		if i>>place&1 == value {
			half.numbers = append(half.numbers, n)
		}
	}
	return half
}

// take removes a variable, and returns its tables.
func (s *sum) take(v int) []*table {
	taken := s.tablesOf[v]
	for _, other := range s.neighbours(v) {
		hasV := func(t *table) bool { return slices.Contains(t.variables, v) }
		s.tablesOf[other] = slices.DeleteFunc(slices.Clone(s.tablesOf[other]), hasV)
	}
	delete(s.tablesOf, v)
	return taken
}

func (s *sum) neighbours(v int) (all []int) {
	for _, t := range s.tablesOf[v] {
		all = append(all, t.variables...)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(other int) bool { return other == v })
}

func (s *sum) fix(v, value int) {
	for _, t := range s.take(v) {
		s.add(t.given(v, value))
	}
}

// fixIfForced fixes a variable if some table is 0 for one of its values.
func (s *sum) fixIfForced(v int) bool {
	for _, t := range s.tablesOf[v] {
		for value := range 2 {
			if slices.Max(t.given(v, value).numbers) == 0 {
				s.fix(v, 1-value)
				return true
			}
		}
	}
	return false
}

func (s *sum) eliminate(v int) {
	scope := append([]int{v}, s.neighbours(v)...)
	product := slices.Repeat([]uint64{1}, 1<<len(scope))
	for _, t := range s.take(v) {
		indexes := []int{0} // by index into the product
		for _, variable := range scope {
			bit := 1 << (slices.Index(t.variables, variable) + 1) >> 1 // 0 if the table lacks it
			for _, index := range indexes {
				indexes = append(indexes, index|bit)
			}
		}
		for i, index := range indexes {
			product[i] = times(product[i], t.numbers[index])
		}
	}
	result := &table{variables: scope[1:]}
	for pair := range slices.Chunk(product, 2) {
		result.numbers = append(result.numbers, (pair[0]+pair[1])%Prime)
	}
	s.add(result)
}

// simplify fixes and eliminates variables until all have many neighbours.
func (s *sum) simplify() {
	for limit := 0; limit <= maxNeighbours && s.constant != 0; {
		before := len(s.tablesOf)
		for _, v := range slices.Sorted(maps.Keys(s.tablesOf)) {
			if (limit > 0 || !s.fixIfForced(v)) && len(s.neighbours(v)) <= limit {
				s.eliminate(v)
			}
		}
		if len(s.tablesOf) == before {
			limit++
		}
	}
}

func (s *sum) value() uint64 {
	s.simplify()
	if len(s.tablesOf) == 0 || s.constant == 0 {
		return s.constant
	}
	busiest := slices.MaxFunc(slices.Sorted(maps.Keys(s.tablesOf)), func(a, b int) int {
		return len(s.neighbours(a)) - len(s.neighbours(b))
	})
	total := uint64(0)
	for value := range 2 {
		half := &sum{s.constant, maps.Clone(s.tablesOf)}
		half.fix(busiest, value)
		total += half.value()
	}
	return total % Prime
}
