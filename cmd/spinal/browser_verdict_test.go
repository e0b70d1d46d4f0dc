package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/browsertest"
)

// TestNextStepInBrowser checks that a page says what to do where it gives its verdict.
func TestNextStepInBrowser(t *testing.T) {
	inBrowser(t, map[string]func(*testing.T, site){
		"models":          testNextStepOfModels,
		"a program":       testNextStepOfProgram,
		"a limit":         testNextStepAtLimit,
		"nothing to mend": testNoNextStep,
		"no product":      testNoProduct,
	})
}

// A lamp has a timer, which in the tired one goes wrong once the lamp has been tapped.
const (
	lampRules = "initial fresh\nfresh -> fresh : ?tap\nfresh -> timed : ?time !short [timer]\n"
	lamp      = "features timer\n" + lampRules
	tiredLamp = "initial fresh\nfresh -> tired : ?tap\nfresh -> timed : ?time !short [timer]\n" +
		"tired -> tired : ?tap\ntired -> timed : ?time !long [timer]\n"
)

// copyNextStep requires one command beside the verdict, in view as the page opens, and returns what its button takes.
func copyNextStep(t *testing.T, tab *browsertest.Tab) string {
	t.Helper()
	require.Empty(t, tab.OutOfView(".verdict .command pre, .verdict button"))
	tab.Press("Tab", "Enter")
	tab.Await(`document.activeElement.matches(".verdict button") && document.activeElement.textContent !== "Copy"`)
	command := browsertest.Value[string](tab, `getSelection().toString()`)
	require.Equal(t, tab.Text(".verdict .command pre"), command)
	return command
}

func testNextStepOfModels(t *testing.T, s site) {
	s.write("lamp.iofts", lamp)
	s.write("tired.iofts", tiredLamp)
	s.write("wrong.iofts", strings.ReplaceAll(lampRules, "short", "long"))
	s.write("lamps.iofts", "features timer\ncomponent lamp\n"+lampRules+"end\n")
	s.write("tireds.iofts", "component lamp\n"+tiredLamp+"end\n")
	s.run(0, "spinal", "plan", "lamp.iofts", "--tested", "", "-o", "plan.json")
	s.run(0, "spinal", "plan", "lamp.iofts", "-o", "all.json")
	const residual = ".iofts --tested '' --residual --product timer"
	for _, c := range []struct{ name, arguments, want string }{
		{"flat", "lamp.iofts tired.iofts --tested=", "spinal suite lamp" + residual},
		{"network", "lamps.iofts tireds.iofts --tested=", "spinal suite lamps" + residual},
		{"plan", "lamp.iofts tired.iofts --plan plan.json", "spinal suite lamp" + residual},
		{"first step", "lamp.iofts wrong.iofts --plan all.json",
			"spinal check --html page.html lamp.iofts wrong.iofts --plan all.json"},
		{"again", "lamp.iofts wrong.iofts --tested=", "spinal check --html page.html lamp.iofts wrong.iofts --tested="},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := s.within(t)
			s.publish(1, strings.Fields("check "+c.arguments)...)
			s.inEachWindow(func(t *testing.T, s site) {
				tab := s.visit("")
				require.Equal(t, c.want, copyNextStep(t, tab))
				require.Contains(t, tab.Text(".verdict"), "Next: ")
				require.Empty(t, tab.Texts("main > .next:last-child"))
			})
		})
	}
}

// The script has lines of its own, all of which belong to the command.
func testNextStepOfProgram(t *testing.T, s site) {
	const script = "time=short\nwhile read -r line; do\n  case $line in tap) time=long;; *) echo $time;; esac\ndone"
	s.write("lamp.iofts", lamp)
	s.write("hurry.toml", "hurry = true\nquiescence = '300ms'\n")
	tab := s.open(1, "check", "lamp.iofts", "--tested", "", "--extra-states", "1", "--harness", "hurry.toml",
		"--", "sh", "-c", script)
	command := copyNextStep(t, tab)
	require.True(t, strings.HasPrefix(command, "spinal run lamp.iofts --product timer "), command)
	require.True(t, strings.HasSuffix(command, " -- sh -c '"+script+"'"), command)
}

func testNextStepAtLimit(t *testing.T, s site) {
	s.write("hard.iofts", string(hardBehaviour("initial s")))
	tab := s.open(3, "check", "hard.iofts", "hard.iofts", "--tested", "f0", "--timeout", "1s")
	if !strings.Contains(tab.Text("h1"), "no answer") { // a slow machine may not get as far as the check
		require.Contains(t, tab.Text(".verdict"), "Next: raise --timeout")
	}
	require.NotContains(t, tab.Text("main"), "Next: ")
}

func testNoNextStep(t *testing.T, s site) {
	s.write("lamp.iofts", lamp)
	tab := s.open(0, "check", "lamp.iofts", "lamp.iofts", "--tested", "")
	require.Empty(t, tab.Texts(".next, button"))
}

func testNoProduct(t *testing.T, s site) {
	s.write("bike.uvl", bicycle)
	s.write("void.uvl", bicycle+"\tMotor\n")
	for arguments, isVoid := range map[string]bool{
		"bike.uvl --where Motor":          false,
		"bike.uvl --product Steel,Carbon": false,
		"void.uvl":                        true,
		"void.uvl --where Light":          true,
		"void.uvl --product Steel":        true,
	} {
		t.Run(arguments, func(t *testing.T) {
			s := s.within(t)
			text := s.publish(1, strings.Fields("analyze "+arguments)...)
			tab := s.visit("")
			title := browsertest.Value[string](tab, `document.title`)
			for _, said := range []string{text, title, tab.Text("h1"), tab.Text(".verdict .mark")} {
				said = strings.ReplaceAll(said, "void.uvl", "")
				require.Equal(t, isVoid, strings.Contains(said, "void"), said)
				require.Equal(t, !isVoid, strings.Contains(said, "scope"), said)
			}
			require.Equal(t, "spinal explain "+arguments, copyNextStep(t, tab))
			require.Contains(t, s.run(1, "spinal", strings.Fields("analyze --json "+arguments)...), `"void":true`)
		})
	}
}
