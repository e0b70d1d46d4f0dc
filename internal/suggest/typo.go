package suggest

import "strings"

// IsTypo reports whether a name is another one but for a slip: one edit, or one for every three letters, in any
// letter case. That is far closer than [Nearest] asks, for a name that may well be meant as it stands.
func IsTypo[Name ~string](name, known Name) bool {
	const lettersPerEdit = 3
	typed := []rune(strings.ToLower(string(name)))
	meant := []rune(strings.ToLower(string(known)))
	allowed := max(len(typed), len(meant), lettersPerEdit) / lettersPerEdit
	gap := len(typed) - len(meant)
	return max(gap, -gap) <= allowed && editDistance(typed, meant) <= allowed
}
