package runner_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/examples"
	"spinal/models/format"
)

// realPrograms has the program that each example needs.
var realPrograms = map[string]string{"redis": "redis-server", "sqlite3": "sqlite3", "nginx": "nginx", "git": "git"}

// An example is a model with the harness of a real program.
type example struct {
	model  *models.Behaviour
	target runner.Target
	// path is that of the harness.
	path string
}

// loadExample reads an example, with its harness edited by pairs of old and new text. Without its program
// it skips the test, or fails it if $SPINAL_REQUIRE_PROGRAMS is set.
func loadExample(t testing.TB, name string, edits ...string) example {
	if _, err := exec.LookPath(realPrograms[name]); err != nil {
		require.Empty(t, os.Getenv("SPINAL_REQUIRE_PROGRAMS"), err)
		t.Skipf("%s is not installed", realPrograms[name])
	}
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, examples.Files))
	e := example{path: filepath.Join(folder, name+".toml")}
	text, err := os.ReadFile(e.path)
	require.NoError(t, err)
	edited := strings.NewReplacer(edits...).Replace(string(text))
	require.Equal(t, len(edits) > 0, edited != string(text))
	require.NoError(t, os.WriteFile(e.path, []byte(edited), 0o666))

	files := new(format.Reader)
	e.model, err = files.Behaviour(filepath.Join(folder, name+".iofts"))
	require.NoError(t, err)
	e.target, err = runner.ReadHarness(files, e.path, e.model)
	require.NoError(t, err)
	return e
}

// run plans, and runs the whole plan.
func (e example) run(t testing.TB) *runner.Series {
	plan, err := engine.Plan(t.Context(), e.model, engine.PlanOptions{Vary: e.target.Conditions()})
	require.NoError(t, err)
	var products []runner.Options
	var tested []models.Product
	for _, step := range plan.Steps {
		products = append(products, runner.Options{Product: step.Product, Tests: step.Tests, Tested: tested})
		tested = append(tested, step.Product)
	}
	series, err := runner.RunAll(t.Context(), e.model, e.target, products)
	require.NoError(t, err)
	return series
}

func TestRealProgramsConformToTheirModels(t *testing.T) {
	for name := range realPrograms {
		t.Run(name, func(t *testing.T) {
			e := loadExample(t, name)
			e.target.Quiescence = time.Minute // a hurried run that passes never waits for it
			series := e.run(t)
			for _, r := range series.Runs {
				require.Empty(t, r.Report.Broken, r.Report.BrokenLog)
				for _, result := range r.Report.Results {
					require.Equal(t, runner.Pass, result.Verdict, "%s: %s: %s", r.Product, result.Trace, result.Reason)
				}
			}
			require.Equal(t, engine.Holds, series.Outcome())
			_, missed := series.Coverage()
			require.Empty(t, missed)
		})
	}
}

// requireCaught requires that a run fails, and that some test does so at an output that matches the pattern.
func requireCaught(t *testing.T, e example, pattern string) {
	e.target.Quiescence = 200 * time.Millisecond // each failure is run again patiently
	series := e.run(t)
	require.Equal(t, engine.Fails, series.Outcome())
	var forbidden []string
	for _, r := range series.Runs {
		for _, result := range r.Report.Results {
			if result.Allowed != nil {
				forbidden = append(forbidden, result.Trace[len(result.Trace)-1].String())
			}
		}
	}
	require.Regexp(t, pattern, strings.Join(forbidden, " "))
}

func TestRealProgramsFailWithABrokenHarness(t *testing.T) {
	t.Run("redis without its memory limit", func(t *testing.T) {
		requireCaught(t, loadExample(t, "redis", `["--maxmemory", "1"]`, `[]`), "!ok")
	})
	t.Run("nginx without its limit on a body", func(t *testing.T) {
		requireCaught(t, loadExample(t, "nginx", `["client_max_body_size 5;"]`, `[]`), `!status\(20[14]\)`)
	})
	t.Run("git that shows untracked files after all", func(t *testing.T) {
		requireCaught(t, loadExample(t, "git", "showUntrackedFiles=no", "showUntrackedFiles=all"), "!untracked")
	})
	t.Run("sqlite3 with a DELETE that does nothing", func(t *testing.T) {
		e := loadExample(t, "sqlite3", "DELETE FROM t;", "DELETE FROM t WHERE false;")
		requireCaught(t, e, `!(number|object)\([12]\)`)
	})
}
