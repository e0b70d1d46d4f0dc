package runner_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/programs/harness"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// BenchmarkWalks times random walks through an example of the protocols http and exec, against a bare loop that makes
// the same requests with an [http.Client], or starts the same commands. The two take turns.
func BenchmarkWalks(b *testing.B) {
	for name, c := range map[string]struct {
		options runner.Options
		repeat  func(bareLoop, models.Trace)
	}{
		"nginx": {runner.Options{Product: models.Product{"uploads", "deletes", "listing"}, Walks: 200}, bareLoop.request},
		"git":   {runner.Options{Product: models.Product{"easy_clean", "empty_commits"}, Walks: 20}, bareLoop.execute},
	} {
		b.Run(name, func(b *testing.B) {
			e := loadExample(b, name)
			file, err := harness.Read(new(format.Reader), e.path, e.model)
			require.NoError(b, err)
			has := func(name models.FeatureName) bool { return slices.Contains(c.options.Product, name) }
			loop := bareLoop{b, file, file.ArgumentsFor(has)}
			c.options.WalkLength = 100
			var run, bare time.Duration
			for b.Loop() {
				start := time.Now()
				report, err := runner.Run(b.Context(), e.model, e.target, c.options)
				run += time.Since(start)
				require.NoError(b, err)
				require.Equal(b, engine.Holds, report.Outcome())

				start = time.Now()
				for _, result := range report.Results {
					c.repeat(loop, result.Trace)
				}
				bare += time.Since(start)
			}
			reportRatio(b, run, bare)
		})
	}
}

// A bareLoop repeats the inputs of a trace in a new folder. It reads each answer, and judges none.
type bareLoop struct {
	*testing.B
	file      *harness.File
	arguments []string
}

// inputsOf returns what to do for the inputs of a trace.
func (l bareLoop) inputsOf(trace models.Trace) (inputs []harness.Input) {
	dialogue := l.file.NewDialogue(harness.Site{Arguments: l.arguments}, nil)
	for _, action := range trace {
		if action.Kind == models.Input {
			sent, _, err := dialogue.Input(action)
			require.NoError(l, err)
			inputs = append(inputs, sent)
		}
	}
	return inputs
}

func (l bareLoop) request(trace models.Trace) {
	server := startBareServer(l.B, func(values harness.Values) []string {
		values[harness.ArgumentList] = strings.Join(l.arguments, "\n")
		for _, file := range l.file.Files {
			path := filepath.Join(values[harness.Dir], file.Name)
			require.NoError(l, os.MkdirAll(filepath.Dir(path), 0o777))
			require.NoError(l, os.WriteFile(path, []byte(values.Expand(file.Text)), 0o666))
		}
		return l.file.Command
	})
	defer server.stop()
	client := http.Client{Transport: &http.Transport{
		DialContext: func(context.Context, string, string) (net.Conn, error) { return server.dial(), nil },
	}}
	defer client.CloseIdleConnections()
	for _, input := range l.inputsOf(trace) {
		r := input.Request
		request, err := http.NewRequest(r.Method, "http://"+server.address+r.Path, strings.NewReader(r.Body))
		require.NoError(l, err)
		for name, value := range r.Headers {
			request.Header.Set(name, value)
		}
		response, err := client.Do(request)
		require.NoError(l, err)
		_, err = io.Copy(io.Discard, response.Body)
		require.NoError(l, err)
		response.Body.Close()
	}
}

func (l bareLoop) execute(trace models.Trace) {
	dir, err := os.MkdirTemp("", "bare-")
	require.NoError(l, err)
	defer os.RemoveAll(dir)
	environment := os.Environ()
	for _, variable := range l.file.Environment {
		environment = append(environment, variable.Name+"="+harness.Values{harness.Dir: dir}.Expand(variable.Text))
	}
	for _, input := range append([]harness.Input{{Command: l.file.Build}}, l.inputsOf(trace)...) {
		cmd := exec.Command(input.Command[0], input.Command[1:]...)
		cmd.Dir = dir
		cmd.Env = environment
		_, _ = cmd.Output() // its status is not judged
	}
}
