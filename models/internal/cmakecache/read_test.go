package cmakecache

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models/internal/text"
)

// caches are those that "cmake -L" reads alike, with their options as NAME@LINE.
var caches = []struct {
	about, content string
	want           []string
}{
	{"types", "B:BOOL=ON\nS:STRING=ON\nI:INTERNAL=1\nU:UNINITIALIZED=1\nV=1\nA:BOOL=\n", []string{"B@1", "A@6"}},
	{"CMake's own", "CMAKE_X:BOOL=ON\ncmake_x:BOOL=ON\nCMAKEX:BOOL=ON\n", []string{"cmake_x@2", "CMAKEX@3"}},
	{"comments", "# A:BOOL=ON\n\n //B:BOOL=ON\n//more\nC:BOOL=ON\n \t\n\tD:BOOL=ON ", []string{"C@5", "D@7"}},
	{"line ends", "//help\r\nA:BOOL=ON\r\nB:BOOL=ON\r\nB-ADVANCED:INTERNAL=1\r\n", []string{"A@2"}},
	{"signs", "with-c++.17:BOOL=ON\ntwo words:BOOL=a=b:c\n", []string{"with-c++.17@1", "two words@2"}},
	{"quotes", "\"a:b\":BOOL=ON\n\"c=d\":BOOL=ON\n\"e\"f:BOOL=ON\n", []string{"a:b@1", "c=d@2", `"e"f@3`}},
	{"quotes without a type", "A:BOOL=ON\n\"A\"=1\n\"b:BOOL=\"=1\n", []string{`"b@3`}},
	{"a type in a value", "FLAGS=-DA:BOOL=ON\nARGS:STRING=-DB:BOOL=ON\n", nil},
	{"unknown types", "A:bool=ON\nB: BOOL=ON\nC:BOOLEAN=ON\nD:x:BOOL=ON\n", nil},
	{
		"advanced",
		"A:BOOL=ON\nB:BOOL=ON\n\"c:d\":BOOL=ON\nE:BOOL=ON\n" +
			"A-ADVANCED:INTERNAL=1\nB-ADVANCED:INTERNAL=on \n\"c:d-ADVANCED\":INTERNAL='Yes'\nE-MODIFIED:INTERNAL=1\n",
		[]string{"E@4"},
	},
	{"a mark of another type", "A:BOOL=ON\nA-ADVANCED:BOOL=1\n", []string{"A@1", "A-ADVANCED@2"}},
	{"a mark before its entry", "A-ADVANCED:INTERNAL=1\nA:BOOL=ON\n", []string{"A@2"}},
	{
		"repeated entries",
		"A:BOOL=ON\nA-ADVANCED:INTERNAL=1\nB:BOOL=ON\nC:STRING=x\nC:BOOL=ON\nB:INTERNAL=1\nA:BOOL=OFF\n",
		[]string{"C@5", "A@7"},
	},
}

func file(t *testing.T, content string) *text.File {
	f, err := text.ReadUnless("cache", strings.NewReader(content), func(*text.File) bool { return true })
	require.NoError(t, err)
	return f
}

func optionsIn(t *testing.T, f *text.File) (options []string) {
	m, err := Read(f)
	require.NoError(t, err)
	require.Empty(t, m.Constraints)
	for _, feature := range m.Features {
		options = append(options, fmt.Sprintf("%s@%d", feature.Name, feature.Position.Line))
	}
	return options
}

func warningsOf(f *text.File) (warnings []string) {
	for _, w := range f.Warnings {
		warnings = append(warnings, w.Error())
	}
	return warnings
}

func TestOptionsHaveTheirLinesAndOrder(t *testing.T) {
	for _, c := range caches {
		require.Equal(t, c.want, optionsIn(t, file(t, c.content)), c.about)
	}
}

// mark_as_advanced(CLEAR) leaves a false mark, for which "cmake -L" still hides the entry.
func TestAFalseMarkIsNotAdvanced(t *testing.T) {
	for _, value := range []string{"0", "OFF", "", "false", "maybe"} {
		content := "A:BOOL=ON\nA-ADVANCED:INTERNAL=1\nA-ADVANCED:INTERNAL=" + value
		require.Equal(t, []string{"A@1"}, optionsIn(t, file(t, content)), value)
	}
}

func TestWhatAnEditorLeavesIsRead(t *testing.T) {
	content := "\uFEFFA:BOOL=ON\n//help\n#B:BOOL=ON\n//help\n\n//caf\xe9 or café\n  C:BOOL=ON\n"
	require.Equal(t, []string{"A@1", "C@7"}, optionsIn(t, file(t, content)))
}

func TestMistakesHaveTheirLines(t *testing.T) {
	for content, want := range map[string]string{
		"A:BOOL=ON\n<<<<<<< HEAD\n": `cache:2:1: expected an entry NAME:TYPE=VALUE or a comment, found "<<<<<<< HEAD"`,
		"\n\nA:BOOL":                `cache:3:1: expected an entry NAME:TYPE=VALUE or a comment, found "A:BOOL"`,
		":BOOL=ON":                  `cache:1:1: expected the name of an option, in UTF-8, found ""`,
		"CAF\xc9:BOOL=ON":           `cache:1:1: expected the name of an option, in UTF-8, found "CAF\xc9"`,
	} {
		_, err := Read(file(t, content))
		require.EqualError(t, err, want)
	}
}

func TestWarnings(t *testing.T) {
	f := file(t, "A:BOOL=ON\nA:BOOL=ON\nS:STRING=1\nS:STRING=2\nB:bool=ON\nA=OFF\n")
	require.Empty(t, optionsIn(t, f))
	require.Equal(t, []string{
		`cache:5:1: CMake takes the type "bool" for STRING, so "B" is no option; write BOOL`,
		`cache:6:1: this entry for "A" replaces the one on line 2`,
		"cache: the cache has no options: BOOL entries that are not advanced and do not start with CMAKE_",
	}, warningsOf(f))
}

func TestStarts(t *testing.T) {
	for content, want := range map[string]bool{
		"# This is the CMakeCache file.\nA=1\n": true,
		"\n# mine\n//help\nc++-x:PATH=/\n":      true,
		`"a b":BOOL=ON`:                         true,
		"CONFIG_A=y\n":                          false,
		"A:=b\n":                                false,
		"c A:BOOL=ON\np cnf 0 0\n":              false,
		"# only a comment\n":                    false,
	} {
		require.Equal(t, want, Starts(content), content)
	}
}

// cmake runs CMake in a folder, and returns its output. Without CMake it skips the test.
func cmake(t *testing.T, folder string, arguments ...string) string {
	if _, err := exec.LookPath("cmake"); err != nil {
		t.Skip(err)
	}
	command := exec.CommandContext(t.Context(), "cmake", arguments...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	require.NoError(t, err, string(output))
	return strings.ReplaceAll(string(output), "\r\n", "\n")
}

func TestOptionsAreThoseThatCMakeLists(t *testing.T) {
	for _, c := range caches {
		folder := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(folder, "CMakeCache.txt"), []byte(c.content), 0o666))
		var listed, read []string
		for line := range strings.Lines(cmake(t, folder, "-L", "-N", "-B", ".")) {
			name, _, isBool := strings.Cut(line, ":BOOL=")
			if isBool && !strings.HasPrefix(name, "CMAKE_") && !strings.Contains(name, ":STRING=") {
				listed = append(listed, name)
			}
		}
		for _, option := range optionsIn(t, file(t, c.content)) {
			name, _, _ := strings.Cut(option, "@")
			read = append(read, name)
		}
		require.ElementsMatch(t, listed, read, c.about)
	}
}
