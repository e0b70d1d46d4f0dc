package dimacs

// Model counters extend DIMACS with weights and projections, mostly in comments. A projection says which
// features the model shows, and a file with weights is refused.
// "c p weight" and "c p show" start such a line if a number follows.
// The other starts are common in ordinary comments, which count only if they have the whole form of one.

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A projection is the union of the lists of shown variables.
type projection struct {
	// at is the first list, or without one the line that announces them. Its Line is 0 if there is neither.
	at        models.Position
	hasList   bool
	variables []shown
	// size is the number of shown variables that the header announces, if it hasSize.
	size    int
	hasSize bool
}

type shown struct{ variable, line int }

// countingComment reads a comment, without its "c", that may be meant for a model counter.
func (r *reader) countingComment(comment string) {
	words := strings.Fields(strings.ToLower(comment))
	starts := func(prefix ...string) bool {
		return len(words) > len(prefix) && slices.Equal(words[:len(prefix)], prefix)
	}
	switch {
	case starts("p", "show") && startsWithNumber(words[2]):
		r.show(words[2:])
	case (starts("ind") || starts("vp")) && isList(words[1:]):
		r.show(words[1:])
	case starts("p", "weight") && startsWithNumber(words[2]),
		starts("w") && isWeight(words[1:]),
		starts("weights") && len(words) > 2 && allNumbers(words[1:]),
		starts("must", "multiply", "by") && isFactor(words[3:]):
		r.refuseWeights()
	case starts("t") && len(words) == 2:
		r.problemType(words[1])
	}
}

// countingLine reads a "w" or "vp" line, which starts at the offset, and fails on any other.
func (r *reader) countingLine(line string, offset int) {
	words := strings.Fields(line)
	if words[0] == "w" {
		r.refuseWeights()
	}
	if words[0] != "vp" || !isList(words[1:]) {
		r.badWord(offset)
	}
	r.show(words[1:])
}

// problemType takes the word after "c t", or after the "p" of the header.
func (r *reader) problemType(word string) {
	switch word {
	case "wmc", "pwmc", "wpmc", "amc-complex", "wcnf", "pwcnf", "wpcnf":
		r.refuseWeights()
	case "pmc", "pcnf":
		r.announceProjection()
	}
}

// announceShown takes the last word of a header "p cnf VARIABLES CLAUSES SHOWN".
func (r *reader) announceShown(word string) {
	size, err := strconv.Atoi(word)
	if err != nil || size < 0 {
		syntax.Fail(r.header, "expected the number of shown variables or the end of the header, found %s",
			text.Excerpt(word))
	}
	r.projection.size = size
	r.projection.hasSize = true
	if size > 0 {
		r.announceProjection()
	}
}

func (r *reader) announceProjection() {
	if !r.projection.hasList {
		r.projection.at = r.lineStart(r.line)
	}
}

func (r *reader) refuseWeights() {
	syntax.Fail(r.lineStart(r.line), "weights are not supported: every product counts as one; "+
		"remove the lines about weights to read the clauses alone")
}

// startsWithNumber reports whether a word starts with a digit, perhaps after a sign or a point.
func startsWithNumber(word string) bool {
	word = strings.TrimLeft(word, "+-.")
	return word != "" && '0' <= word[0] && word[0] <= '9'
}

// isWeight reports whether the words are a literal and a number, and perhaps more numbers.
func isWeight(words []string) bool {
	_, err := strconv.Atoi(words[0])
	if end := slices.Index(words, "0"); end > 1 {
		words = words[:end]
	}
	return err == nil && len(words) > 1 && allNumbers(words[1:])
}

// isFactor reports whether the words are a number, other than 1, by which to multiply the count.
func isFactor(words []string) bool {
	return allNumbers(words) && !slices.Contains([]string{"1", "1/1", "2**0"}, words[0])
}

// allNumbers allows decimals, exponents, fractions, powers and complex numbers.
func allNumbers(words []string) bool {
	joined := strings.Join(words, "")
	return strings.ContainsAny(joined, "0123456789") && strings.Trim(joined, "0123456789+-./*ei") == ""
}

// isList reports whether the words are whole numbers of any size, up to a 0 or their end. A list with
// commas is one too, so that it is refused and not passed over.
func isList(words []string) bool {
	for _, word := range words {
		n, err := strconv.Atoi(strings.ReplaceAll(word, ",", ""))
		if errors.Is(err, strconv.ErrSyntax) {
			return false
		}
		if n == 0 {
			break
		}
	}
	return true
}

// show adds a list of variables, which ends at 0 or with the words, to the projection. It fails on any other word.
func (r *reader) show(words []string) {
	r.announceProjection()
	r.projection.hasList = true
	for _, word := range words {
		n, err := strconv.ParseInt(word, 10, 32)
		if err != nil || n == math.MinInt32 {
			syntax.Fail(r.lineStart(r.line), "expected a variable or 0 in this projection, found %s",
				text.Excerpt(word))
		}
		if n == 0 {
			break
		}
		r.projection.variables = append(r.projection.variables, shown{int(max(n, -n)), r.line})
	}
}

// project returns the model looking at the variables of the projection, if there is one.
func (r *reader) project(m *models.FeatureModel) (*models.FeatureModel, error) {
	showsAll := !r.projection.hasList && r.projection.hasSize && r.projection.size == r.vars
	if r.projection.at.Line == 0 || showsAll {
		return m, nil
	}
	if !r.projection.hasList {
		// Counters disagree on whether that means all variables or none.
		syntax.Fail(r.projection.at, `this line announces a projection, but no line "c p show ... 0" lists one`)
	}
	names := make([]models.FeatureName, len(r.projection.variables))
	for i, s := range r.projection.variables {
		if s.variable > r.vars {
			syntax.Fail(r.lineStart(s.line), "expected a variable up to the %d that the header announces, found %d",
				r.vars, s.variable)
		}
		names[i] = m.Features[s.variable-1].Name
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if r.projection.hasSize && r.projection.size != len(names) {
		r.Warnf(r.header, "the header announces %d shown variables, but the file lists %d",
			r.projection.size, len(names))
	}
	return m.Only(names...)
}
