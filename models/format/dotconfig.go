package format

// This file reads a Kconfig .config: lines "SYMBOL=value" and "# SYMBOL is not set".

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// kconfigPrefix stands before each symbol in a .config. Some models keep it, and others drop it.
const kconfigPrefix = "CONFIG_"

// isKconfig reports whether some line sets a symbol, and is not itself the name of a feature.
func isKconfig(f *text.File, c *build.Configuration) bool {
	for _, line := range filledLines(f) {
		if _, _, ok := kconfigSetting(line); ok && !c.Has(nameIn(c, line)) {
			return true
		}
	}
	return false
}

// kconfigSetting splits a line that sets a symbol. One that "is not set" has the value n.
func kconfigSetting(line string) (symbol, value string, ok bool) {
	line = strings.TrimSpace(line)
	if comment, found := strings.CutPrefix(line, "#"); found {
		symbol, ok = unsetSymbol(comment)
		value = "n"
	} else {
		symbol, value, ok = strings.Cut(line, "=")
	}
	symbol = strings.TrimSpace(symbol)
	return symbol, strings.TrimSpace(value), ok && isSymbol(symbol)
}

// unsetSymbol reads a comment "SYMBOL is not set". Kconfig ignores what follows that. Without the prefix,
// only another comment may follow, since the line could be a sentence.
func unsetSymbol(comment string) (symbol string, ok bool) {
	singleSpaced := strings.Join(strings.Fields(comment), " ")
	symbol, rest, found := strings.Cut(singleSpaced, " is not set")
	isWhole := rest == "" || isComment(rest) || strings.HasPrefix(symbol, kconfigPrefix)
	return symbol, found && isWhole
}

// A kconfigLine is what a line says of a symbol.
type kconfigLine struct {
	at     models.Position
	symbol string
	// feature is the symbol's own, and valueFeature that for its value, as some models have. Each may be empty.
	feature, valueFeature string
	on, decided           bool
}

// subject is the same for two lines that set one symbol, however they spell it.
func (l kconfigLine) subject(m *models.FeatureModel) string {
	if id, known := m.Lookup(models.FeatureName(l.feature)); known && l.feature != "" {
		return string(m.Features[id].Name)
	}
	return strings.TrimPrefix(l.symbol, kconfigPrefix)
}

// agrees reports whether two lines for one symbol do the same to the features.
func (l kconfigLine) agrees(other kconfigLine) bool {
	sameChoice := l.feature == "" || (l.on == other.on && l.decided == other.decided)
	return sameChoice && l.valueFeature == other.valueFeature
}

func readKconfig(f *text.File, c *build.Configuration) {
	for _, l := range withoutOverridden(f, kconfigLines(f, c), c.Model) {
		if l.valueFeature != "" {
			c.Set(l.valueFeature, true, l.at)
		}
		if l.feature != "" && l.decided {
			c.Set(l.feature, l.on, l.at)
		}
		if l.feature == "" && l.valueFeature == "" {
			c.Ignore(l.symbol, l.at)
		}
	}
}

// kconfigLines returns the lines that are no comments. One with just the name of a feature selects that.
func kconfigLines(f *text.File, c *build.Configuration) (lines []kconfigLine) {
	// A symbol that starts the names of several features must be reported, not passed over as unknown.
	firstWords := map[string]int{}
	for _, feature := range c.Model.Features {
		if word, _, more := strings.Cut(string(feature.Name), " "); more {
			firstWords[word]++
		}
	}
	isKnown := func(name string) bool { return c.Has(name) || firstWords[name] > 1 }

	for at, line := range filledLines(f) {
		symbol, value, isSetting := kconfigSetting(line)
		switch name := nameIn(c, line); {
		case isSetting:
			l := kconfigLine{at: at, symbol: symbol}
			l.on, l.decided = kconfigValue(value, at)
			l.feature = kconfigFeature(symbol, isKnown)
			l.valueFeature = kconfigFeature(symbol+"="+value, c.Has)
			lines = append(lines, l)
		case c.Has(name):
			lines = append(lines, kconfigLine{at: at, symbol: name, feature: name, on: true, decided: true})
		case isComment(line):
		default:
			syntax.Fail(at, `expected "SYMBOL=value" or "# SYMBOL is not set", found %s`, text.Excerpt(name))
		}
	}
	return lines
}

// withoutOverridden keeps the last line for each symbol, as Kconfig does, and warns where that matters.
func withoutOverridden(f *text.File, lines []kconfigLine, m *models.FeatureModel) (kept []kconfigLine) {
	places := map[string]int{} // of each subject in kept
	var first models.Error
	overriding := 0
	for _, l := range lines {
		i, isRepeated := places[l.subject(m)]
		if !isRepeated {
			places[l.subject(m)] = len(kept)
			kept = append(kept, l)
			continue
		}
		if !l.agrees(kept[i]) {
			overriding++
			message := fmt.Sprintf("this setting of %s overrides that of line %d", l.symbol, kept[i].at.Line)
			first = cmp.Or(first, models.Error{Position: l.at, Message: message})
		}
		kept[i] = l
	}
	switch {
	case overriding == 1:
		f.Warnf(first.Position, "%s", first.Message)
	case overriding > 1:
		f.Warnf(first.Position, "%s; in all, %d lines override earlier ones", first.Message, overriding)
	}
	return kept
}

// kconfigFeature returns the first known one of the symbol as it is, without the prefix, and with it.
// If none is known, it returns "".
func kconfigFeature(symbol string, isKnown func(string) bool) string {
	for _, name := range []string{symbol, strings.TrimPrefix(symbol, kconfigPrefix), kconfigPrefix + symbol} {
		if isKnown(name) {
			return name
		}
	}
	return ""
}

// kconfigValue says what a value makes of its symbol. A string or a number turns it on, except that
// translations of Kconfig to Boolean logic disagree on empty and zero values, which decide nothing.
func kconfigValue(value string, at models.Position) (on, decided bool) {
	if !strings.HasPrefix(value, `"`) {
		value, _, _ = strings.Cut(value, "#")
		value = strings.TrimSpace(value)
	}
	lower := strings.ToLower(value)
	switch lower {
	case "y", "m", "true":
		return true, true
	case "n", "false":
		return false, true
	case "", `""`:
		return false, false
	}
	if strings.HasPrefix(value, `"`) {
		return true, true
	}
	// A hex symbol may be written without 0x, and only zero matters here, so any number is read as hex.
	number, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimPrefix(lower, "-"), "0x"), 16, 64)
	if err != nil && strings.Trim(value, "-0123456789") != "" {
		syntax.Fail(at, "expected y, m, n, a number or a string in quotes, found %s", text.Excerpt(value))
	}
	return number != 0, number != 0
}
