//go:build unix

package runner_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/runner"
	"spinal/models"
)

// printedBy returns what a harness's program prints for the product "loud" of a model that wants another line.
func printedBy(t *testing.T, harness string) (line, folder string) {
	b := model(t, "features loud\ninitial s\ns -> t : !never")
	target, folder := readHarness(t, b, harness)
	options := runner.Options{Product: models.Product{"loud"}, Tests: traces(t, "!never")}
	report, err := runner.Run(t.Context(), b, target, options)
	require.NoError(t, err)
	require.Empty(t, report.Broken, report.BrokenLog)
	return report.Results[0].Trace[0].Name, folder
}

func TestFilesTakeTheArgumentsInPlaceOfTheCommand(t *testing.T) {
	line, folder := printedBy(t, `command = ["{dir}/bin/start"]
		[environment]
		CONF = "{dir}/app.conf"
		[files]
		"bin/start" = "#!/bin/sh\necho $# $(tr '\\n' '|' < $CONF)"
		"app.conf" = "{product}\n{arguments}\n{{port}}"
		[arguments]
		loud = ["volume 11", "home {folder}"]`)
	require.Equal(t, "0 loud|volume 11|home "+folder+"|{port}", line)
}

func TestFilesWithoutArgumentsLeaveThemToTheCommand(t *testing.T) {
	line, _ := printedBy(t, `command = ["sh", "{dir}/start"]
		files.start = "echo $1"
		arguments.loud = ["-v"]`)
	require.Equal(t, "-v", line)
}

func TestTheBuildGetsTheFilesAndEachStartGetsThemAfresh(t *testing.T) {
	line, _ := printedBy(t, `build = ["sh", "-c", "cd {dir}; mv conf built; ln -s built conf; echo more >> built"]
		command = ["sh", "-c", "cd {dir}; echo $(cat built) / $(cat conf)"]
		files.conf = "{product} "`)
	require.Equal(t, "loud more / loud", line)
}
