// Package suggest finds the name that a misspelt one was meant to be.
package suggest

import "strings"

// typosAllowed is how many edits may separate even the shortest name from a suggestion.
const typosAllowed = 2

// Nearest returns the first of the known names that are fewest edits away, in any letter case.
// It returns "" if that takes more edits than typosAllowed and than half the name's length.
func Nearest[Name ~string](name Name, known []Name) Name {
	typed := []rune(strings.ToLower(string(name)))
	var nearest Name
	tooFar := max(typosAllowed, len(typed)/2) + 1
	for _, other := range known {
		candidate := []rune(strings.ToLower(string(other)))
		// The difference in length is a lower bound on the distance.
		if gap := len(candidate) - len(typed); max(gap, -gap) >= tooFar {
			continue
		}
		if distance := editDistance(typed, candidate); distance < tooFar {
			nearest = other
			tooFar = distance
		}
	}
	return nearest
}

// editDistance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func editDistance(a, b []rune) int {
	// row[j] is the distance from the part of a that has been read to b[:j]. The two rows before it
	// are old and older.
	row := make([]int, len(b)+1)
	old := make([]int, len(b)+1)
	older := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
