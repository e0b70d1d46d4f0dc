package dimacs

import (
	"fmt"
	"strconv"
	"strings"

	"spinal/internal/cnf"
	"spinal/models"
	"spinal/models/internal/build"
)

// Write returns the model as DIMACS with the same number of solutions. Feature i is variable i+1,
// and any auxiliary variables follow. A comment cannot hold a line end, nor start or end with a
// blank, so such names are changed, with a warning.
func Write(m *models.FeatureModel, warn build.Warner) ([]byte, error) {
	var clauses clauseWriter
	vars, err := cnf.Encode(m, func(_ cnf.Rule, clause []int32) { clauses.add(clause...) })
	if err != nil {
		return nil, err
	}
	if clauses.hadEmpty {
		vars = max(vars, 1)
	}
	if len(m.AttributeNames()) > 0 {
		warn.Warnf(models.Position{}, "DIMACS has no attributes, so they are left out; constraints on them still hold")
	}
	out := nameComments(m, vars, warn)
	out = fmt.Appendf(out, "p cnf %d %d\n", vars, clauses.count)
	if m.Projected() {
		out = appendProjection(out, m.Shown())
	}
	return append(out, clauses.text...), nil
}

func appendProjection(out []byte, shown []models.FeatureID) []byte {
	out = append(out, "c p show"...)
	for _, f := range shown {
		out = fmt.Appendf(out, " %d", f+1)
	}
	return append(out, " 0\n"...)
}

type clauseWriter struct {
	text     []byte
	count    int
	hadEmpty bool
}

// add writes a clause. Many tools refuse an empty one, so that becomes variable 1 and its negation.
func (w *clauseWriter) add(clause ...int32) {
	if len(clause) == 0 {
		w.hadEmpty = true
		w.add(1)
		w.add(-1)
		return
	}
	for _, l := range clause {
		w.text = strconv.AppendInt(w.text, int64(l), 10)
		w.text = append(w.text, ' ')
	}
	w.text = append(w.text, "0\n"...)
	w.count++
}

func nameComments(m *models.FeatureModel, vars int, warn build.Warner) []byte {
	var out []byte
	names := build.Renamer{Model: m, Warn: warn}
	oneLine := strings.NewReplacer("\n", " ", "\r", " ", "\x00", " ")
	for i, f := range m.Features {
		spellable := strings.TrimSpace(oneLine.Replace(string(f.Name)))
		// Many tools take no name from a comment with a $, so the abstract features of a tree go without.
		mark := ""
		if f.Abstract && !m.Tree {
			mark = "$"
		}
		out = fmt.Appendf(out, "c %d%s %s\n", i+1, mark, names.Spell(f, spellable))
	}
	for v := len(m.Features) + 1; v <= vars; v++ {
		out = fmt.Appendf(out, "c %d$ %s\n", v, names.Fresh(models.FeatureName("aux_"+strconv.Itoa(v))))
	}
	return out
}
