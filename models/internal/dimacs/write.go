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
// blank: renamed is told of such names.
func Write(m *models.FeatureModel, renamed func(from, to models.FeatureName)) ([]byte, error) {
	var body []byte
	clauses := 0
	vars, err := cnf.Encode(m, func(_ cnf.Rule, clause []int32) {
		for _, l := range clause {
			body = append(strconv.AppendInt(body, int64(l), 10), ' ')
		}
		body, clauses = append(body, "0\n"...), clauses+1
	})
	if err != nil {
		return nil, err
	}
	var out []byte
	names := build.Renamer{Model: m, Renamed: renamed}
	spellable := strings.NewReplacer("\n", " ", "\r", " ", "\x00", " ")
	for i, f := range m.Features {
		out = fmt.Appendf(out, "c %d %s\n", i+1, names.Spell(f.Name, strings.TrimSpace(spellable.Replace(string(f.Name)))))
	}
	for v := len(m.Features) + 1; v <= vars; v++ {
		out = fmt.Appendf(out, "c %d$ %s\n", v, names.Fresh(models.FeatureName("aux_"+strconv.Itoa(v))))
	}
	return append(fmt.Appendf(out, "p cnf %d %d\n", vars, clauses), body...), nil
}
