// Package dimacs reads and writes feature models as DIMACS CNF, with one feature for each variable.
//
// A comment "c 12 name" names variable 12; so does "c 12$ name", which marks it as abstract. A
// variable without a name is called by its number. Clauses may run over lines and end in 0, and a
// line that starts with % ends the file. A projection is kept as the features that the model shows,
// and weights are refused.
package dimacs

import (
	"strconv"
	"strings"

	"spinal/models"
	"spinal/models/internal/limit"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

const expectedHeader = `expected a header "p cnf VARIABLES CLAUSES"`

type reader struct {
	*text.File
	line   int
	header models.Position // Line is 0 until it has been read
	// vars and count are the numbers of variables and clauses that the header announces.
	vars, count int
	names       []name
	clauses     models.Clauses
	inClause    bool
	projection  projection
}

// Read reads a DIMACS file.
func Read(f *text.File) (_ *models.FeatureModel, err error) {
	defer syntax.Catch(&err)
	r := &reader{File: f, line: 1, clauses: models.Clauses{File: f.Name}}
	r.body()
	if r.header.Line == 0 {
		syntax.Fail(f.At(0), expectedHeader)
	}
	if r.inClause {
		r.closeLastClause()
	}
	if found := len(r.clauses.Lines); found != r.count {
		f.Warnf(r.header, "the header announces %d clauses, but the file has %d", r.count, found)
	}
	model := r.features()
	addKconfigAliases(model)
	model.Clauses = r.clauses
	return r.project(model)
}

// closeLastClause supplies a missing 0, unless the header shows that more than that is missing.
func (r *reader) closeLastClause() {
	found := len(r.clauses.Lines)
	at := r.lineStart(int(r.clauses.Lines[found-1]))
	if found != r.count {
		syntax.Fail(at, "expected 0 at the end of this clause; is the file cut short?")
	}
	r.Warnf(at, "the last clause does not end in 0; it is read as whole, since the header announces no more")
	r.clauses.Literals = append(r.clauses.Literals, 0)
}

func (r *reader) body() {
	s := r.Text
	for i := 0; i < len(s); {
		switch c := s[i]; {
		case c == '\n':
			r.line++
			i++
		case c <= ' ':
			i++
		case c == '-' || isDigit(c):
			i = r.literal(i)
		case c == '%':
			return
		case strings.HasPrefix(s[i:], noBreakSpace):
			i += len(noBreakSpace)
		default:
			i = r.otherLine(i)
		}
	}
}

// noBreakSpace is what a blank may become in a file that is copied from a web page.
const noBreakSpace = string(text.NoBreakSpace)

func isDigit(c byte) bool { return c-'0' <= 9 }

// otherLine reads the rest of a line that holds no literals, and returns the offset of its end.
func (r *reader) otherLine(start int) int {
	line, _, _ := strings.Cut(r.Text[start:], "\n")
	switch line[0] {
	case 'c':
		r.comment(line[1:])
	case 'p':
		r.readHeader(line, start)
	case 'v', 'w':
		r.countingLine(line, start)
	default:
		r.badWord(start)
	}
	return start + len(line)
}

// literal reads the number at start and returns the offset after it.
func (r *reader) literal(start int) int {
	s := r.Text
	i := start
	if s[i] == '-' {
		i++
	}
	digits := i
	n := 0
	for i < len(s) && isDigit(s[i]) && n <= limit.Features {
		n = 10*n + int(s[i]-'0')
		i++
	}
	isNumber := i > digits && (i == len(s) || s[i] <= ' ' || strings.HasPrefix(s[i:], noBreakSpace))
	if !isNumber || n > r.vars || r.header.Line == 0 {
		r.badWord(start)
	}
	if !r.inClause {
		r.clauses.Lines = append(r.clauses.Lines, int32(r.line))
	}
	if digits > start {
		n = -n
	}
	r.clauses.Literals = append(r.clauses.Literals, int32(n))
	r.inClause = n != 0
	return i
}

// badWord fails with the likeliest reason why the word at the offset does not belong there.
func (r *reader) badWord(offset int) {
	line, _, _ := strings.Cut(r.Text[offset:], "\n")
	word, _ := cutBlank(line)
	at := r.At(offset)
	digits := strings.TrimPrefix(word, "-")
	switch {
	case r.header.Line == 0:
		syntax.Fail(at, `expected a comment or the header "p cnf VARIABLES CLAUSES", found %s`, text.Excerpt(word))
	case digits != "" && strings.Trim(digits, "0123456789") == "":
		syntax.Fail(at, "expected a variable up to the %d that the header announces, found %s",
			r.vars, text.Excerpt(word))
	}
	syntax.Fail(at, "expected a literal or 0, found %s", text.Excerpt(word))
}

func cutBlank(s string) (word, rest string) {
	for i, r := range s {
		if r <= ' ' || r == text.NoBreakSpace {
			return s[:i], strings.TrimSpace(s[i:])
		}
	}
	return s, ""
}

func (r *reader) readHeader(line string, offset int) {
	at := r.At(offset)
	words := strings.Fields(line)
	if r.header.Line != 0 {
		syntax.Fail(at, "expected a clause: the header is on line %d", r.header.Line)
	}
	const headerWords = 4
	if len(words) < headerWords || words[0] != "p" {
		syntax.Fail(at, expectedHeader)
	}
	kind := strings.ToLower(words[1])
	r.problemType(kind)
	// The header of a projected problem may end in the number of shown variables.
	if kind != "cnf" && kind != "pcnf" || len(words) > headerWords+1 {
		syntax.Fail(at, expectedHeader)
	}
	const bits = strconv.IntSize - 1 // what an int holds without its sign
	vars, badVars := strconv.ParseUint(words[2], 10, bits)
	count, badCount := strconv.ParseUint(words[3], 10, bits)
	if vars > limit.Features {
		syntax.Fail(at, "the header announces more than the limit of %d variables", limit.Features)
	}
	if badVars != nil || badCount != nil {
		syntax.Fail(at, expectedHeader)
	}
	r.header = at
	if len(words) > headerWords {
		r.announceShown(words[headerWords])
	}
	r.vars = int(vars)
	r.count = int(count)
	r.reserve(r.Text[offset:])
}

// reserve makes room for the clauses, trusting the header only as far as the rest of the file can hold them.
func (r *reader) reserve(rest string) {
	const shortestClause = len("0\n")
	r.clauses.Lines = make([]int32, 0, min(r.count, len(rest)/shortestClause))
	r.clauses.Literals = make([]int32, 0, strings.Count(rest, " ")+cap(r.clauses.Lines))
}

func (r *reader) lineStart(line int) models.Position {
	return models.Position{File: r.Name, Line: line, Column: 1}
}
