package harness_test

import "testing"

func TestMistakesInFilesAndVariables(t *testing.T) {
	requireMistakes(t, map[string]string{
		"[files]\n'../a' = ''":             `3: files."../a": expected a name inside {dir}`,
		"[files]\n'/etc/a' = ''":           `3: files."/etc/a": expected a name inside {dir}`,
		"[files]\n'{dir}/a' = ''":          `3: files."{dir}/a": expected a name inside {dir}`,
		"[files]\napp.conf = ''":           `3: files.app: expected a string; write a name with a dot in quotes`,
		"[files]\na = '{prot}'":            "3: unknown placeholder {prot}: expected {arguments}, {port}, ",
		"[environment]\n'A=B' = ''":        `3: environment."A=B": expected the name of a variable`,
		"[environment]\nA = 1":             "3: environment.A: expected a string",
		"[environment]\nA = '{arguments}'": "3: environment.A: {arguments} can only be a whole element",
	})
}
