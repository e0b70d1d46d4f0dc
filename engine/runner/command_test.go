package runner_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// script returns a command for a model with the given features, and one more that is abstract.
func script(t *testing.T, text string, features ...models.FeatureName) runner.Command {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the commands are written for a POSIX shell")
	}
	m := &models.FeatureModel{}
	m.Add(models.Feature{Name: "root", Abstract: true})
	for _, name := range features {
		m.Add(models.Feature{Name: name})
	}
	logs := filepath.Join(t.TempDir(), "logs")
	return runner.Command{Model: m, Arguments: []string{"sh", "-c", text, "sh"}, Logs: logs}
}

func try(t *testing.T, c runner.Command, selected ...models.FeatureName) (outcome models.Outcome, log string) {
	result, err := c.Try(t.Context(), models.Configuration{Selected: selected})
	require.NoError(t, err)
	content, err := os.ReadFile(result.Log)
	require.NoError(t, err)
	return result.Outcome, string(content)
}

func TestTheExitStatusIsTheOutcome(t *testing.T) {
	for text, want := range map[string]string{
		"cat; echo out; echo err >&2": "pass: out\nerr\nspinal: exit status 0\n",
		"printf half; exit 1":         "fail: half\nspinal: exit status 1\n",
		"exit 125":                    "skip: spinal: exit status 125\n",
		"exit 127":                    "fail: spinal: exit status 127\n",
	} {
		outcome, log := try(t, script(t, text))
		require.Equal(t, want, string(outcome)+": "+log)
	}
}

func TestARunThatOutlastsItsTimeHasFailed(t *testing.T) {
	c := script(t, "trap 'exit 0' TERM; sleep 600 & wait")
	c.Timeout = 20 * time.Millisecond
	outcome, log := try(t, c)
	require.Equal(t, models.Fail, outcome)
	require.Contains(t, log, "spinal: stopped at the time limit of 20ms\n")
}

func TestEachRunHasAWholeLogOfItsOwn(t *testing.T) {
	c := script(t, "yes | head -n 50000")
	for range 2 {
		_, log := try(t, c)
		require.Equal(t, 50000, strings.Count(log, "y\n"))
	}
	require.FileExists(t, filepath.Join(c.Logs, "run-2.log"))
}

func TestNamesReachACommandAsText(t *testing.T) {
	c := script(t, `cat "$1"; shift; printf '<%s>' "$SPINAL_PRODUCT" "$@"`, "$(exit 1) *", "{dir}", "{arguments}", "{}")
	c.Arguments = append(c.Arguments, "{config}", "{arguments}", "{product}", "{{dir}}")
	c.On = "+{}"
	c.Off = "{}={}"
	_, log := try(t, c, "root", "$(exit 1) *", "{dir}")
	require.Equal(t, `root
$(exit 1) *
{dir}
<root,"$(exit 1) *","{dir}"><+$(exit 1) *><+{dir}><{arguments}={arguments}><{}={}><root,$(exit 1) *,{dir}><{dir}>
spinal: exit status 0
`, log)
}

func TestOptionsGoLastUnlessTheyHaveAPlace(t *testing.T) {
	c := script(t, `echo "$@"`, "a", "b")
	c.Off = "--no-{}"
	_, log := try(t, c, "a")
	require.Equal(t, "--no-b\nspinal: exit status 0\n", log)
}

func TestTheFolderOfARunIsNewAndIsRemoved(t *testing.T) {
	c := script(t, `ls -A {dir}; touch {dir}/built; echo {dir}; echo {config}`)
	_, log := try(t, c)
	paths := strings.Split(log, "\n")
	require.True(t, filepath.IsAbs(paths[0]), log)
	require.NoDirExists(t, paths[0])
	require.NoFileExists(t, paths[1])
}

func TestTheConfigOfAKconfigTreeIsADotConfig(t *testing.T) {
	var reader format.Reader
	m, err := reader.FeatureModel("../../models/examples/beacon/Kconfig")
	require.NoError(t, err)
	product, err := reader.Settle("../../models/examples/beacon/coin_defconfig", m)
	require.NoError(t, err)
	dotConfig, err := format.Writer{}.DotConfig(m, product)
	require.NoError(t, err)
	c := script(t, "cat {config}")
	c.Model = m
	result, err := c.Try(t.Context(), product)
	require.NoError(t, err)
	log, err := os.ReadFile(result.Log)
	require.NoError(t, err)
	require.Equal(t, string(dotConfig)+"spinal: exit status 0\n", string(log))
}

func TestACommandThatCannotRunHasNoOutcomeAndNoLog(t *testing.T) {
	for want, change := range map[string]func(*runner.Command){
		"cannot run the command":   func(c *runner.Command) { c.Arguments = []string{"./no-such-program"} },
		"the command is empty":     func(c *runner.Command) { c.Arguments = nil },
		"cannot be negative":       func(c *runner.Command) { c.Timeout = -1 },
		"must be a whole argument": func(c *runner.Command) { c.Arguments[2] = "make {arguments}" },
		"needs a pattern":          func(c *runner.Command) { c.Arguments[3] = "{arguments}" },
		"expected {} for the name": func(c *runner.Command) { c.On = "-D" },
	} {
		c := script(t, "true", "a")
		change(&c)
		_, err := c.Try(t.Context(), models.Configuration{Selected: models.Product{"a"}})
		require.ErrorContains(t, err, want)
		logs, _ := os.ReadDir(c.Logs)
		require.Empty(t, logs)
	}
}

func TestNearMissesOfPlaceholdersAreDoubted(t *testing.T) {
	for written, meant := range map[string]string{
		"{confg}":    "{config}",
		"{argument}": "{arguments}",
		"{args}":     "{arguments}",
		"{DIR}":      "{dir}",
		"{porduct}":  "{product}",
	} {
		c := runner.Command{Arguments: []string{"make", "O=" + written, written}}
		require.Equal(t, []string{written + " is no placeholder, and stays as it is; did you mean " + meant + "?"},
			c.Doubts())
	}
	meant := []string{"{config}", "{dir}/a", "{print}", "${confg}", "{{confg}}", "{}", "{1}", "{a,b}"}
	require.Empty(t, runner.Command{Arguments: meant}.Doubts())
}
