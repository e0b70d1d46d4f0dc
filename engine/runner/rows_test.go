package runner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
)

func TestARowIsCoveredOnlyIfAllOfItHappens(t *testing.T) {
	const (
		vault = "initial s\ns -> s : ?open !click !creak"
		dials = "initial s\nfor n in 1..2: s -> s : ?dial(n) !at(n)"
		forks = "initial s\ns -> s : ?open !click !creak\ns -> s : ?open !click !bang"
		relay = `hide wire
			component button
			initial s
			s -> s : ?open !click !wire
			end
			component door
			initial s
			s -> s : ?wire !creak
			end`
	)
	for name, c := range map[string]struct {
		spec            string
		tests           []string
		script          []string
		covered, missed []int
	}{
		"all of it":      {vault, []string{"?open !click !creak"}, []string{"open: click, creak"}, []int{2}, nil},
		"a wrong output": {vault, []string{"?open !click !creak"}, []string{"open: bang"}, nil, []int{2}},
		"a wrong last":   {vault, []string{"?open !click !creak"}, []string{"open: click, bang"}, nil, []int{2}},
		"a crash in it":  {vault, []string{"?open !click !creak"}, []string{"open: click, exit 1"}, nil, []int{2}},
		"one of two rows that start alike": {
			forks, []string{"?open !click !bang"}, []string{"open: click, bang"}, []int{3}, []int{2},
		},
		"one value of a for": {
			dials, []string{`?dial(1) !at(1)`, `?dial(2) !at(2)`},
			[]string{"dial(1): at(1)", "dial(2): at(1)"}, []int{2}, []int{2},
		},
		"a hidden end": {relay, []string{"?open !click !creak"}, []string{"open: click, creak"}, []int{4, 8}, nil},
		"a listener that does not answer": {
			relay, []string{"?open !click !creak"}, []string{"open: click, exit"}, []int{4}, []int{8},
		},
	} {
		t.Run(name, func(t *testing.T) {
			report := run(t, c.spec, lines(c.script...), runner.Options{Tests: traces(t, c.tests...)})
			require.Equal(t, c.covered, writtenLines(report.Covered))
			require.Equal(t, c.missed, writtenLines(report.Missed))
		})
	}
}
