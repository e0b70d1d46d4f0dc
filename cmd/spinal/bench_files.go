package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/results"
	"spinal/cmd/spinal/internal/stopwatch"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type fileFlags struct {
	peers   []string
	command string
	runs    int
	tested  optional
}

func (f *fileFlags) addFileFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.peers, "peer", nil, "also time this `COMMAND`, in which {} is the file; may be repeated")
	flags.StringVar(&f.command, "command", "", "time just this spinal `COMMAND`, such as 'analyze --count-timeout 0' (with --peer, by default count or lint)")
	flags.IntVar(&f.runs, "runs", 3, "take the median of `N` runs, made in turn")
	flags.Var(&f.tested, "tested", "the tested product for new and orthogonal (default the first of a plan)")
}

// A contender is a process to time on a file.
type contender struct {
	name    string
	command []string
	isPeer  bool
	runs    []stopwatch.Run
}

// expand splits a command as a shell would, though none is run, and puts the file in for {} or at the end.
func expand(template, file string) ([]string, error) {
	command, err := shellquote.Split(template)
	if err != nil || len(command) == 0 {
		return nil, fmt.Errorf("expected a command, with its quotes closed, found %q", template)
	}
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	if !strings.Contains(template, "{}") {
		return append(command, file), nil
	}
	return each(command, func(word string) string { return strings.ReplaceAll(word, "{}", file) }), nil
}

// ownCommands returns what to time on a model, which is nil for a feature model.
func (b *benching) ownCommands(ctx context.Context, model *models.Behaviour) ([]string, error) {
	switch {
	case b.command != "":
		return []string{b.command}, nil
	case model == nil && len(b.peers) > 0:
		return []string{"count"}, nil
	case model == nil:
		return []string{"count", "analyze --count-timeout 0"}, nil
	case len(b.peers) > 0 || slices.ContainsFunc(model.Transitions, func(t models.Transition) bool { return t.Action.Kind == models.Undirected }):
		return []string{"lint --count-timeout 0"}, nil
	}
	tested := b.tested.text
	if !b.tested.given {
		ctx, cancel := context.WithTimeout(ctx, b.stepTimeout)
		defer cancel()
		plan, err := engine.Plan(ctx, model, engine.PlanOptions{SearchTime: time.Nanosecond})
		if err != nil {
			return nil, fmt.Errorf("cannot choose a tested product for %s, so name one with --tested: %w", model.File, err)
		}
		if len(plan.Steps) > 0 {
			tested = guarding(plan.Steps[0].Product, model).String()
		}
	}
	withTested := " " + shellquote.Join("--tested", tested)
	commands := []string{"lint", "project", "new" + withTested, "conform {} {}", "orthogonal {} {}" + withTested, "plan"}
	return each(commands, func(command string) string { return command + " --count-timeout 0" }), nil
}

// enter reads a file, and returns its row with the processes to time on it.
func (b *benching) enter(ctx context.Context, file string) (row results.Row, contenders []*contender, err error) {
	reader := format.Reader{Features: b.reader.Features, Inputs: b.reader.Inputs, Warn: b.warn}
	m, model, err := reader.Model(file)
	if err != nil {
		return row, nil, err
	}
	if row = (results.Row{File: file, Features: len(m.Features), Products: decimal(b.countAlong(ctx, m))}); model != nil {
		row.States = len(model.States)
	}
	own, err := b.ownCommands(ctx, model)
	if err != nil {
		return row, nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return row, nil, err
	}
	for i, template := range slices.Concat(own, b.peers) {
		command, err := expand(template, file)
		if err != nil {
			return row, nil, err
		}
		c := &contender{name: filepath.Base(command[0]), command: command, isPeer: i >= len(own)}
		if !c.isPeer {
			c.command = slices.Concat([]string{self}, command, b.readingArguments(), []string{"--memory", b.memory.String()})
		}
		contenders = append(contenders, c)
	}
	return row, contenders, nil
}

func (b *benching) measureFiles(ctx context.Context, files []string) error {
	for _, file := range files {
		row, contenders, err := b.enter(b.report(ctx, file+": reading"), file)
		if err != nil {
			return err
		}
		debug.FreeOSMemory() // so that neither the collector nor our size gets into the figures
		for run := range b.runs {
			for _, c := range contenders {
				if run > 0 && c.cell().Outcome != results.Done {
					continue
				}
				r, err := stopwatch.Time(b.report(ctx, file+": "+c.name), c.command, b.stepTimeout)
				if err != nil {
					return err
				}
				if c.runs = append(c.runs, r); !c.isPeer && r.Status == int(badInput) {
					complaint, _ := exec.CommandContext(ctx, c.command[0], c.command[1:]...).CombinedOutput() // it fails again
					return fmt.Errorf("cannot time %s on %s:\n%s", c.name, file, complaint)
				}
			}
		}
		row.Cells = each(contenders, (*contender).cell)
		for i, c := range row.Cells {
			if own := row.Cells[0]; contenders[i].isPeer && c.Outcome == results.Done && own.Outcome == results.Done {
				row.Ratio = max(row.Ratio, own.Seconds/c.Seconds)
			}
		}
		b.add("", row)
	}
	return nil
}

// cell takes an answer of either kind as done: spinal says "fails" with 1, and SAT tools answer with 10 and 20.
func (c *contender) cell() results.Cell {
	run, outcome := c.runs[len(c.runs)-1], results.Failed
	switch {
	case run.Stopped || !c.isPeer && run.Status == int(undecided):
		outcome = results.Stopped
	case run.Status == 0, !c.isPeer && run.Status == int(fails), c.isPeer && (run.Status == 10 || run.Status == 20):
		run, outcome = stopwatch.Median(c.runs), results.Done
	}
	return results.Cell{Operation: c.name, Outcome: outcome, Seconds: run.Time.Seconds(), Bytes: run.Memory}
}
