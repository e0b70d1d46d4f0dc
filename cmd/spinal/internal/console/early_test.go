package console_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/report"
	"spinal/engine"
	"spinal/models/format"
)

// verdictOn returns the report on whether one of the examples conforms, as it is before its set is known.
func verdictOn(t *testing.T, implementation string) report.Check {
	const examples = "../../../../models/examples/"
	var reader format.Reader
	spec, err := reader.Behaviour(examples + "cruise.iofts")
	require.NoError(t, err)
	impl, err := reader.Implementation(examples + implementation)
	require.NoError(t, err)
	options := engine.CheckOptions{Properties: []engine.Property{engine.Full}}
	result, err := engine.Check(t.Context(), spec, impl, options)
	require.NoError(t, err)
	full := result.Verdicts[engine.Full]
	result.Verdicts[engine.Full] = engine.Verdict{Outcome: full.Outcome, Witness: full.Witness}
	result.Inputs = engine.Verdict{}
	return report.Check{Spec: spec, Impl: impl, Options: options, Result: result}
}

// announcing runs a job that announces a report, and then goes on as rest does.
func announcing(early report.Check, rest console.Job, flags ...string) ending {
	var stdout, stderr strings.Builder
	c := console.New(&stdout, &stderr)
	job := func(ctx context.Context, args []string) (report.Report, error) {
		c.Announce(early)
		return rest(ctx, args)
	}
	blank := report.Check{Options: early.Options}
	command := &cobra.Command{Use: "spinal", RunE: c.Run(blank, job), SilenceErrors: true, SilenceUsage: true}
	c.Options.AddFlags(command.Flags())
	c.AddPageFlag(command, "the verdicts", func() []string { return nil })
	status := c.Execute(command, append([]string{"--count-timeout=0"}, flags...))
	return ending{status: status, stdout: stdout.String(), stderr: stderr.String()}
}

func TestAnnouncedVerdictsOutliveAJobThatDoesNotStop(t *testing.T) {
	stuck := func(context.Context, []string) (report.Report, error) {
		<-t.Context().Done()
		return nil, nil
	}
	early := verdictOn(t, "cruise-latent.iofts")
	page := filepath.Join(t.TempDir(), "page.html")

	text := announcing(early, stuck, "--timeout=1ms", "--html", page)
	require.Equal(t, report.Fails, text.status)
	require.Equal(t, 1, strings.Count(text.stdout, "full  FAILS"), text.stdout)
	require.Contains(t, text.stdout, "full  not fully known")
	require.Contains(t, text.stderr, "the verdicts stand, but the rest was cut short: the time limit")
	written, err := os.ReadFile(page)
	require.NoError(t, err)
	require.Contains(t, string(written), "<h1>The implementation does not conform.</h1>")

	json := announcing(early, stuck, "--timeout=1ms", "--json")
	require.Equal(t, report.Fails, json.status)
	require.Regexp(t, `^\{"holds":false,"failing":\{.*"witness":\{.*"limit":"timeout"\}\n$`, json.stdout)
}

func TestALimitAfterVerdictsThatHoldChangesNoStatus(t *testing.T) {
	early := verdictOn(t, "cruise.iofts")
	for _, last := range []report.Report{nil, early.CutShort(engine.ErrMemory)} {
		got := announcing(early, returning(last, engine.ErrMemory))
		require.Equal(t, report.Holds, got.status)
		require.Equal(t, 1, strings.Count(got.stdout, "The implementation conforms."), got.stdout)
		require.Contains(t, got.stdout, "whether the implementation lacks inputs")
		require.NotContains(t, got.stderr, "undecided")
	}
}

func TestALaterErrorWithdrawsAnnouncedVerdicts(t *testing.T) {
	early := verdictOn(t, "cruise.iofts")
	for status, err := range map[report.Status]error{
		report.Undecided: fmt.Errorf("%w: a walk has found a failure", engine.ErrInternal),
		report.BadInput:  errors.New("a value is out of range"),
	} {
		text := announcing(early, returning(nil, err))
		require.Equal(t, status, text.status)
		require.Contains(t, text.stdout, "The verdicts above are withdrawn")
		require.Contains(t, text.stderr, err.Error())

		json := announcing(early, returning(nil, err), "--json")
		require.Equal(t, status, json.status)
		require.NotContains(t, json.stdout, "true")
		require.NotContains(t, json.stdout, "withdrawn")
	}
}
