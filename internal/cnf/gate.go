package cnf

import (
	"encoding/binary"
	"slices"
)

// and returns a literal that is true exactly if all the given ones are (Tseitin, 1968).
func (e *encoder) and(literals ...int32) int32 {
	literals = slices.Compact(slices.Sorted(slices.Values(literals)))
	if len(literals) == 1 {
		return literals[0]
	}
	var key []byte
	for _, l := range literals {
		key = binary.AppendVarint(key, int64(l))
	}
	if gate, ok := e.gates[string(key)]; ok {
		return gate
	}
	e.vars++
	e.gates[string(key)] = e.vars
	for _, l := range literals {
		e.emit(Rule{}, []int32{-e.vars, l})
	}
	e.emit(Rule{}, append(negated(literals), e.vars))
	return e.vars
}

// or returns a literal that is true exactly if one of the given ones is.
func (e *encoder) or(literals ...int32) int32 { return -e.and(negated(literals)...) }

func negated(literals []int32) []int32 {
	opposite := make([]int32, len(literals), len(literals)+1)
	for i, l := range literals {
		opposite[i] = -l
	}
	return opposite
}
