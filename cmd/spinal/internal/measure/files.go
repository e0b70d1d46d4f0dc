package measure

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/results"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Files says which processes to time on the user's files.
type Files struct {
	// Peers are the commands of other tools, in which {} stands for the file.
	Peers []string
	// Command, if not empty, is the only command of spinal's to time.
	Command string
	// Runs is how many runs a median is taken of.
	Runs int
	// Tested is the product for the commands that need one. By default it is the first of a plan.
	Tested input.Product
}

// Measure adds a row for each file, or for each value of a constant that grows it.
func (f Files) Measure(ctx context.Context, s Setting, paths []string) error {
	rows, err := s.rowsOf(paths)
	if err != nil {
		return err
	}
	for _, row := range rows {
		processes, err := f.prepare(s.stage(ctx, row.Name()+": reading"), s, &row)
		if err != nil {
			return err
		}
		debug.FreeOSMemory() // so that neither the collector nor our size gets into the figures
		for range f.Runs {
			for _, p := range processes {
				if err := p.run(ctx, s, row.Name()); err != nil {
					return err
				}
			}
		}
		for _, p := range processes {
			row.Cells = append(row.Cells, p.cell())
		}
		row.Ratio = ratio(processes)
		s.Add("", row)
	}
	return nil
}

// ratio returns the time of the first process over that of the fastest peer, or 0 if either is missing.
func ratio(processes []*process) float64 {
	own := processes[0].cell()
	highest := 0.0
	for _, p := range processes {
		if peer := p.cell(); p.isPeer && peer.Outcome == results.Done && own.Outcome == results.Done {
			highest = max(highest, own.Seconds/peer.Seconds)
		}
	}
	return highest
}

// prepare reads the file of a row, fills in all but the times, and returns the processes to time on it.
func (f Files) prepare(ctx context.Context, s Setting, row *results.Row) ([]*process, error) {
	m, b, err := s.freshReader(row.Constants).Model(row.File)
	if err != nil {
		return nil, err
	}
	row.Features = len(m.Features)
	row.Products = s.count(ctx, m)
	if b != nil {
		row.States = len(b.States)
	}
	own, err := f.ownCommands(ctx, s, b)
	if err != nil {
		return nil, err
	}
	return f.processes(s, own, *row)
}

// processes returns those of spinal's own commands, followed by those of the peers.
func (f Files) processes(s Setting, own []string, row results.Row) ([]*process, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	ownFlags := append(s.Reader.ReadingFlagsWith(row.Constants), "--memory", s.Memory.String())
	var processes []*process
	for i, template := range slices.Concat(own, f.Peers) {
		command, err := expand(template, row.File)
		if err != nil {
			return nil, err
		}
		p := &process{name: filepath.Base(command[0]), command: command, isPeer: i >= len(own)}
		if !p.isPeer {
			p.command = slices.Concat([]string{self}, command, ownFlags)
		}
		processes = append(processes, p)
	}
	return processes, nil
}

// ownCommands returns the commands of spinal's to time on b, which is nil for a feature model.
func (f Files) ownCommands(ctx context.Context, s Setting, b *models.Behaviour) ([]string, error) {
	const noCounts = " --count-timeout 0"
	switch {
	case f.Command != "":
		return []string{f.Command}, nil
	case b == nil && len(f.Peers) > 0:
		return []string{"count"}, nil
	case b == nil:
		return []string{"count", "analyze" + noCounts}, nil
	case len(f.Peers) > 0 || slices.ContainsFunc(b.Transitions, isUndirected):
		return []string{"lint" + noCounts}, nil
	}
	product, err := f.testedProduct(ctx, s, b)
	if err != nil {
		return nil, err
	}
	tested := " " + shellquote.Join("--tested", product)
	commands := []string{"lint", "project", "new" + tested, "conform {} {}", "orthogonal {} {}" + tested, "plan"}
	for i := range commands {
		commands[i] += noCounts
	}
	return commands, nil
}

func isUndirected(t models.Transition) bool { return t.Action.Kind == models.Undirected }

// testedProduct returns the value for --tested.
func (f Files) testedProduct(ctx context.Context, s Setting, b *models.Behaviour) (string, error) {
	if f.Tested.Given {
		return f.Tested.Text, nil
	}
	ctx, cancel := context.WithTimeout(ctx, s.StepTimeout)
	defer cancel()
	plan, err := engine.Plan(ctx, b, engine.PlanOptions{SearchTime: time.Nanosecond})
	if err != nil {
		return "", fmt.Errorf("cannot choose a tested product for %s, so name one with --tested: %w", b.File, err)
	}
	if len(plan.Steps) == 0 {
		return "", nil
	}
	return words.Guarding(plan.Steps[0].Product, b).String(), nil
}

// expand splits a command as a shell would, though none is run, and puts the path in for {} or at the end.
func expand(template, path string) ([]string, error) {
	command, err := shellquote.Split(template)
	if err != nil || len(command) == 0 {
		return nil, fmt.Errorf("expected a command, with its quotes closed, found %q", template)
	}
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if !strings.Contains(template, "{}") {
		return append(command, path), nil
	}
	for i, word := range command {
		command[i] = strings.ReplaceAll(word, "{}", path)
	}
	return command, nil
}
