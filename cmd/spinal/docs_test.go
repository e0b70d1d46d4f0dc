package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"spinal/models/examples"
)

const checkout = "../.."

var (
	// codeBlock matches a fenced block, with its language and its content.
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	// fileComment matches a first line that is a comment with only the name of a file.
	fileComment = regexp.MustCompile(`^(?:#|//) (\S+\.\w+)\n`)
	// localLink matches a link to a file of the manual or to a heading, with the file and the anchor.
	localLink = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	// heading matches a heading, with its text.
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	// punctuation matches what an anchor leaves out of its heading.
	punctuation = regexp.MustCompile(`[^\w -]`)
	// goRun matches the README's command for a clone, with its arguments.
	goRun = regexp.MustCompile(`(?m)^go run \./cmd/spinal (.*)$`)
)

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob(checkout + "/docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	return append(pages, checkout+"/README.md")
}

// TestDocs runs each "console" block of the manual and compares what it prints, where a line "..."
// stands for any lines. A page starts in a fresh directory that has the examples, and the README in
// an empty one. A block that starts with a comment naming a file is saved as that file, or if it is
// there already must be part of it.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples are written for a POSIX shell")
	}
	for _, page := range manualPages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			followPage(t, page)
		})
	}
}

func followPage(t *testing.T, page string) {
	dir := t.TempDir()
	if filepath.Base(page) != "README.md" {
		require.NoError(t, os.CopyFS(dir, examples.Files))
	}
	for _, block := range codeBlock.FindAllStringSubmatch(read(t, page), -1) {
		language := block[1]
		content := block[2]
		if language == "console" {
			t.Run("console", func(t *testing.T) {
				skipWithoutPrograms(t, content)
				runTranscript(t, dir, content)
			})
		} else if comment := fileComment.FindStringSubmatch(content); comment != nil {
			showFile(t, filepath.Join(dir, comment[1]), strings.TrimPrefix(content, comment[0]))
		}
	}
}

// skipWithoutPrograms skips a transcript that needs a real program which is not installed.
// If $SPINAL_REQUIRE_PROGRAMS is set, it fails instead.
func skipWithoutPrograms(t *testing.T, transcript string) {
	has := func(text string) bool { return strings.Contains(transcript, text) }
	for program, isNeeded := range map[string]bool{
		"redis-server": has("redis.iofts") && has("--harness"),
		"sqlite3":      has("sqlite3.iofts") && has("--harness"),
		"nginx":        has("--harness nginx.toml"),
		"git":          has("--harness git.toml"),
		"cc":           has("blame tally.uvl"),
		"parallel":     has(" parallel "),
	} {
		if _, err := exec.LookPath(program); err != nil && isNeeded {
			require.Empty(t, os.Getenv("SPINAL_REQUIRE_PROGRAMS"), err)
			t.Skipf("%s is not installed", program)
		}
	}
}

func showFile(t *testing.T, path, content string) {
	if _, err := os.Stat(path); err == nil {
		require.Contains(t, read(t, path), content)
	} else {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o666))
	}
}

func runTranscript(t *testing.T, dir, transcript string) {
	for _, exchange := range strings.Split("\n"+strings.TrimSuffix(transcript, "\n"), "\n$ ")[1:] {
		command, want, _ := strings.Cut(exchange+"\n", "\n")
		shell := exec.Command("sh", "-c", command)
		shell.Dir = dir
		got, _ := shell.CombinedOutput() // the scripts check exit statuses
		pattern := strings.ReplaceAll(regexp.QuoteMeta("\n"+want), "\n\\.\\.\\.\n", "\n(?s:.*)")
		if !regexp.MustCompile("^" + pattern + "$").MatchString("\n" + string(got)) {
			require.Equal(t, want, string(got), command)
		}
	}
}

// The manual has the flags that half of the commands share, and leaves the others to the help.
func TestEveryCommandAndCommonFlagIsInTheManual(t *testing.T) {
	many := len(commands()) / 2
	manual := read(t, checkout+"/docs/commands.md")
	uses := map[string]int{}
	for _, command := range commands() {
		require.Regexp(t, "`(spinal )?"+command.Name()+`\b`, manual)
		command.InheritedFlags() // adds them to its own
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			require.NotEmpty(t, flag.Usage, "%s --%s", command.Name(), flag.Name)
			uses[flag.Name]++
			if uses[flag.Name] == many && flag.Shorthand == "" {
				require.True(t, strings.Contains(manual, "`--"+flag.Name), "--%s", flag.Name)
			}
		})
	}
}

func TestTheReadmesCommandForACloneSucceeds(t *testing.T) {
	line := goRun.FindStringSubmatch(read(t, checkout+"/README.md"))
	require.NotNil(t, line)
	clone := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(clone, "models", "examples"), examples.Files))
	command := exec.Command("spinal", strings.Fields(line[1])...)
	command.Dir = clone
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
	require.Contains(t, string(output), "that can be trusted")
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	for _, page := range manualPages(t) {
		for _, link := range localLink.FindAllStringSubmatch(prose(t, page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			require.FileExists(t, target, "%s has the link %s", page, link[0])
			if link[2] != "" {
				require.Contains(t, anchors(t, target), link[2], "%s has the link %s", page, link[0])
			}
		}
	}
}

// prose returns a page without its fenced blocks.
func prose(t *testing.T, page string) string {
	return codeBlock.ReplaceAllString(read(t, page), "")
}

// anchors returns the names by which links refer to the headings of a page.
func anchors(t *testing.T, page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}
