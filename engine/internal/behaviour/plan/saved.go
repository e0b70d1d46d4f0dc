package plan

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// SavedTests are those of a step that was planned before.
type SavedTests struct{ prefixes *trie }

// Numbered returns some tests in the actions of the model. One that the model lacks is like no other.
func (s *Projection) Numbered(tests []models.Trace) SavedTests {
	saved := SavedTests{newTrie()}
	for _, test := range tests {
		at := emptyPrefix
		for _, action := range test {
			number, _ := s.Find(action) // if there is none it is Tau, which no test has
			at = saved.prefixes.extend(at, number)
		}
	}
	return saved
}

// Include reports whether each of the wanted tests is the start of a saved one.
func (t SavedTests) Include(wanted [][]system.Action) bool {
	return !slices.ContainsFunc(wanted, func(test []system.Action) bool { return !t.prefixes.has(test) })
}
