package sxfm

import (
	"slices"
	"strings"

	"spinal/internal/lazy"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

func (r *reader) readClauses(s section) {
	clauses := &r.tree.Model.Clauses
	clauses.File = s.start.File
	lines := strings.Count(s.text, "\n")
	const usualLength = 3 // two literals and the 0
	clauses.Lines = slices.Grow(clauses.Lines, lines)
	clauses.Literals = slices.Grow(clauses.Literals, usualLength*lines)
	for at, line := range s.lines() {
		_, clause, labelled := strings.Cut(line, ":")
		if !labelled {
			syntax.Fail(at, `expected a clause such as "c1: ~a or b", found %s`, text.Excerpt(line))
		}
		clauses.Literals = r.appendClause(clauses.Literals, clause, at)
		clauses.Lines = append(clauses.Lines, int32(at.Line))
	}
}

// appendClause appends the literals of a clause and its 0. Brackets around its parts change nothing.
func (r *reader) appendClause(literals []int32, clause string, at models.Position) []int32 {
	depth := 0
	for more := true; more; {
		var written string
		written, clause, more = cutOr(clause)
		// Most literals are just an id, and need no search for brackets.
		id, negated := strings.CutPrefix(strings.TrimSpace(written), "~")
		if feature, isID := r.ids[id]; isID && feature != repeated {
			literals = append(literals, number(feature, negated))
			continue
		}
		l := r.splitLiteral(written)
		literals = append(literals, number(r.resolve(l.id, at), l.negated))
		depth += l.opened - l.closed
		if depth < 0 {
			break
		}
		if l.openedAfterNot > l.closed {
			syntax.Fail(at, `expected a clause: "~" negates one feature, not several in brackets`)
		}
	}
	if depth != 0 {
		syntax.Fail(at, "the brackets of this clause do not match")
	}
	return append(literals, 0)
}

// cutOr splits s at its first word "or", in any case.
func cutOr(s string) (before, after string, found bool) {
	const earliest = len("a ")
	for start := earliest; start+len("or") < len(s); start++ {
		if s[start] != 'o' && s[start] != 'O' {
			continue
		}
		end := start + len("or")
		startsWord := s[start-1] <= ' ' || s[start-1] == ')'
		endsWord := s[end] <= ' ' || s[end] == '(' || s[end] == '~'
		if startsWord && endsWord && (s[start+1] == 'r' || s[start+1] == 'R') {
			return s[:start], s[end:], true
		}
	}
	return s, "", false
}

// A literal is an id with the signs around it.
type literal struct {
	id      string
	negated bool
	// The numbers of brackets before the id, of those among them that follow a "~", and of those after it.
	opened, openedAfterNot, closed int
}

// maxBracketsInID bounds the brackets at the end of a literal that are tried as part of its id.
const maxBracketsInID = 4

// splitLiteral takes the signs off an id, which may itself start or end with a bracket.
func (r *reader) splitLiteral(written string) literal {
	var l literal
	rest := strings.TrimSpace(written)
	bare := rest
	for strings.HasSuffix(bare, ")") {
		bare = strings.TrimSpace(bare[:len(bare)-1])
	}
	end := rest[len(bare):]
	sawNot := false
	for strings.HasPrefix(bare, "~") || strings.HasPrefix(bare, "(") {
		if bare[0] == '~' {
			l.negated = !l.negated
			sawNot = true
		} else {
			if _, isID := r.completeID(bare, end); isID {
				break
			}
			l.opened++
			if sawNot {
				l.openedAfterNot++
			}
		}
		bare = strings.TrimSpace(bare[1:])
	}
	l.id = bare
	if end != "" {
		l.id, _ = r.completeID(bare, end)
		l.closed = strings.Count(end[len(l.id)-len(bare):], ")")
	}
	return l
}

// completeID returns the longest id or name that is bare with a start of end, or else bare and false.
func (r *reader) completeID(bare, end string) (id string, found bool) {
	if len(bare) > r.longestName {
		return bare, false
	}
	for size := min(len(end), maxBracketsInID); size >= 0; size-- {
		id = bare + end[:size]
		if _, isID := r.ids[id]; isID {
			return id, true
		}
		if _, isName := r.tree.Model.Lookup(models.FeatureName(id)); isName {
			return id, true
		}
	}
	return bare, false
}

// resolve returns the feature with an id, or failing that with such a name.
func (r *reader) resolve(id string, at models.Position) models.FeatureID {
	feature, isID := r.ids[id]
	if !isID {
		var err error
		feature, err = r.tree.Model.Resolve(models.FeatureName(id), at)
		if err != nil {
			r.refuseMalformed(id, at)
		}
		syntax.Check(err)
	}
	if feature == repeated {
		syntax.Fail(at, "several features have the id %s, so this clause is ambiguous", text.Excerpt(id))
	}
	return feature
}

// notInClause finds what other formulas have after a feature, and a clause has not.
var notInClause = lazy.Regexp(`(?i)[)&|]|<?[=-]>|\s(and|xor|implies|or)\b`)

// refuseMalformed fails if what stands for an unknown feature is a mistake in the form of its clause.
func (r *reader) refuseMalformed(id string, at models.Position) {
	if id == "" {
		syntax.Fail(at, `expected a feature in each part of this clause, as in "c1: ~a or b"`)
	}
	const enoughPlaces = 8 // a name may itself hold a few
	for _, place := range notInClause().FindAllStringIndex(id, enoughPlaces) {
		if feature, known := r.completeID(strings.TrimSpace(id[:place[0]]), ""); known {
			syntax.Fail(at, `expected a clause, which joins features only by "or", found %s after %s`,
				text.Excerpt(strings.TrimLeft(id[place[0]:], ") \t")), text.Excerpt(feature))
		}
	}
}

// number returns a literal as [models.Clauses] has it.
func number(feature models.FeatureID, negated bool) int32 {
	if negated {
		return -int32(feature + 1)
	}
	return int32(feature + 1)
}
