package models

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"spinal/internal/suggest"
)

// A FeatureName names a feature. It can be any text.
type FeatureName string

// A StateName names a state. It can be any text.
type StateName string

// Quote writes a name as the .iofts format and formulas spell it: bare if it is a word and no
// keyword, else in double quotes, or as e"…" with Go's escapes if it holds a quote or a control
// character.
func Quote[Name ~string](name Name) string {
	s := string(name)
	switch {
	case s != "" && !strings.ContainsFunc(s, isNotWordCharacter) && !isKeyword(s):
		return s
	case strings.ContainsFunc(s, needsEscape):
		return "e" + strings.ReplaceAll(strconv.Quote(s), "\uFFFD", `\ufffd`)
	}
	return `"` + s + `"`
}

func isNotWordCharacter(r rune) bool {
	return r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
}

func needsEscape(r rune) bool {
	return r == '"' || r == unicode.ReplacementChar || !strconv.IsPrint(r)
}

func isKeyword(word string) bool {
	switch word {
	case "not", "and", "or", "xor", "true", "false", "True", "False":
		return true
	}
	return false
}

// maxShownName keeps a message on one screen when the name in it is a whole damaged file.
const maxShownName = 80

// unknownFeature words the error for a name that is not among the known ones.
func unknownFeature(name FeatureName, known []Feature) string {
	typed := []rune(string(name))
	if len(typed) > maxShownName {
		return fmt.Sprintf("unknown feature %s...", Quote(string(typed[:maxShownName])))
	}
	message := "unknown feature " + Quote(name)
	if len(known) == 0 {
		return message + ": the model declares no features; declare them, or read it with a feature model (--features)"
	}
	names := make([]FeatureName, len(known))
	for i, f := range known {
		names[i] = f.Name
	}
	if nearest := suggest.Nearest(name, names); nearest != "" {
		return message + "; did you mean " + Quote(nearest) + "?"
	}
	return message
}
