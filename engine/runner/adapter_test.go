package runner_test

import (
	"strings"
	"testing"
)

func TestAnAdapterMayApplyAnotherInput(t *testing.T) {
	const (
		panel = `initial s
			s -> s : ?knock
			s -> s : ?press !ring
			for n in 1..2: s -> t : ?dial(n) !tone
			t -> s : ?hang`
		keys    = "protocol = 'torx'\n"
		offered = "C_INPUT event=press: "
		applied = offered + "A_INPUT event=press"
		rings   = "C_OUTPUT: A_OUTPUT event=ring"
	)
	pressing := func(more, want, reason string, script ...string) harnessCase {
		script = append(script, "C_IOKIND: A_IOKIND \tiokind=input", "C_QUIT: A_QUIT ")
		return harnessCase{
			spec: panel, test: "?press !ring", keys: keys + more, script: script, want: want, reason: reason,
		}
	}
	requireHarnessVerdicts(t, map[string]harnessCase{
		"once": pressing("", "pass ?knock ?press !ring", "",
			offered+"A_INPUT event=knock \tchannel=in", applied, rings),
		"always": pressing("", "inconclusive"+strings.Repeat(" ?knock", 10)+" delta", "could not be steered",
			offered+"A_INPUT event=knock", "C_INPUT event=knock: A_INPUT", "C_OUTPUT: A_OUTPUT event=delta"),
		"one that is not offered": pressing("", "inconclusive ?hang", "does not offer", offered+"A_INPUT event=hang"),
		"one that is unknown":     pressing("", "inconclusive ?kick", "does not offer", offered+"A_INPUT event=kick"),
		"whose answer is judged": pressing("[inputs]\ndial = 'D {1}'", `fail ?dial(2) !ring`, "not allowed",
			offered+"A_INPUT event=D 2", rings),
		"with marks": pressing("marks = true", "pass ?knock ?press !ring", "",
			"C_INPUT event=?press: A_INPUT event=?knock", "C_INPUT event=?press: A_INPUT event=press", rings),
	})
}
