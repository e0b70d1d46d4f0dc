package dimacs

import (
	"strconv"
	"strings"

	"spinal/models"
	"spinal/models/internal/build"
)

// A name is what a comment calls a variable.
type name struct {
	variable, line int32
	text           string
	marked         bool // with $, as auxiliary
}

// comment reads what follows a "c".
func (r *reader) comment(rest string) {
	words := strings.TrimSpace(rest)
	number, label := cutBlank(words)
	digits, marked := strings.CutSuffix(number, "$")
	if label == "" && !marked || strings.HasPrefix(rest, words) { // as in "cnf of a car", with no blank after the c
		return
	}
	if number == "" || !isDigit(number[0]) {
		r.countingComment(rest)
		return
	}
	n, err := strconv.ParseInt(digits, 10, 32)
	if err == nil && n > 0 {
		r.names = append(r.names, name{variable: int32(n), line: int32(r.line), text: label, marked: marked})
	}
}

// lastNames returns the name of each variable. A comment such as "c 3 features below" looks like a
// name, so of several for one variable the last counts.
func (r *reader) lastNames() []name {
	named := make([]name, r.vars)
	warned := false
	for _, n := range r.names {
		if int(n.variable) > r.vars {
			continue
		}
		earlier := named[n.variable-1]
		if n.text == "" { // a mark alone
			n.text = earlier.text
		}
		if earlier.text != "" && earlier.text != n.text && !warned {
			r.Warnf(r.position(n), "variable %d is named on line %d too; the last name counts, here and further on",
				n.variable, earlier.line)
			warned = true
		}
		named[n.variable-1] = n
	}
	return named
}

func (r *reader) position(n name) models.Position {
	return models.Position{File: r.Name, Line: int(n.line)}
}

func (r *reader) features() *models.FeatureModel {
	named := r.lastNames()
	b := build.Features{Given: func(yield func(models.FeatureName) bool) {
		for _, n := range named {
			// Only a name that ends in a digit can be made up.
			if n.text != "" && isDigit(n.text[len(n.text)-1]) && !yield(models.FeatureName(n.text)) {
				return
			}
		}
	}}
	b.Model.Grow(r.vars)
	warned := false
	for i, n := range named {
		f := models.Feature{Name: models.FeatureName(n.text), Abstract: n.marked, Position: r.position(n)}
		if n.text == "" {
			f.Name = b.MakeUp(models.FeatureName(strconv.Itoa(i + 1)))
		}
		_, added := b.Model.Add(f)
		if added {
			continue
		}
		f.Name = b.MakeUp(f.Name)
		b.Model.Add(f)
		if !warned {
			r.Warnf(f.Position, "variable %d has the name of another, so it is called %s; "+
				"further repeats are numbered too", i+1, models.Quote(f.Name))
			warned = true
		}
	}
	return &b.Model
}
