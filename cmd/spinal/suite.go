package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/diagram"
)

type suiteNodeJSON struct {
	Trace  models.Trace       `json:"trace"`
	States []models.StateName `json:"states"`
	Pass   []models.Action    `json:"pass"`
	Fail   []models.Action    `json:"fail"`
	New    bool               `json:"new,omitempty"`
}

type suiteJSON struct {
	Nodes []suiteNodeJSON `json:"nodes"`
	limited
}

type suitePrinter struct {
	*app
	flags    *modelFlags
	tested   *optional
	drawing  *pictureFlag
	residual bool
	depth    int

	model   *models.Behaviour
	printed int
}

func (a *app) suiteCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "suite MODEL", Args: arguments,
		Short: "Print the full, spinal or residual test suite",
		Long: `Print the test suite of the projection on the products in scope, as a tree of traces with the
observations that pass and fail after each. With --tested it is the spinal suite: the cycle-free old
traces, and all that follows a new action. With --residual too, new actions count after every old
trace, so the suite needs no orthogonality.`,
		Example: `  spinal suite cruise.iofts --depth 3
  spinal suite cruise.iofts --tested cc --depth 2 -o spinal.dot`,
	}
	p := &suitePrinter{app: a, flags: a.modelFlags(command), tested: testedFlag(command, false), drawing: a.pictureFlag(command, "the suite")}
	command.Flags().BoolVar(&p.residual, "residual", false, "the residual suite, not the spinal one")
	command.Flags().IntVar(&p.depth, "depth", 4, "the length `N` of the longest traces")
	command.RunE = a.within(p.run, func(l limited) jsonObject { return suiteJSON{limited: l} })
	return command
}

func (p *suitePrinter) options(path string) (options engine.SuiteOptions, err error) {
	switch options.Depth = p.depth; {
	case p.depth < 0:
		return options, errors.New("--depth cannot be negative")
	case p.residual && !p.tested.given:
		return options, errors.New("--residual needs --tested")
	case p.residual:
		options.Kind = engine.ResidualSuite
	case p.tested.given:
		options.Kind = engine.SpinalSuite
	}
	if p.model, options.Scope, err = p.flags.behaviour(path); err == nil {
		options.Tested, err = p.product(*p.tested, "--tested", p.model.Features)
	}
	return options, err
}

// run prints the nodes as they come, since there can be more than fit in memory.
func (p *suitePrinter) run(ctx context.Context, args []string) (status, error) {
	options, err := p.options(args[0])
	if err == nil && p.drawing.path != "" {
		err = p.draw(ctx, options)
	}
	if err != nil {
		return badInput, err
	}
	err = engine.Suite(ctx, p.model, options, p.print)
	switch reached := p.limitIn(err); {
	case err != nil && p.printed == 0:
	case p.json && p.printed == 0:
		p.printJSON(suiteJSON{Nodes: []suiteNodeJSON{}})
	case p.json && reached != nil:
		p.printf("],\"limit\":%q}\n", reached.Kind)
	case p.json:
		p.printf("]}\n")
	case p.printed == 0:
		p.printf("The suite is empty: nothing is new.\n")
	}
	return holds, err
}

func (p *suitePrinter) draw(ctx context.Context, options engine.SuiteOptions) error {
	var nodes []engine.SuiteNode
	err := engine.Suite(ctx, p.model, options, func(n engine.SuiteNode) bool {
		nodes = append(nodes, n)
		return len(nodes) <= picture.MaxSuiteNodes
	})
	switch {
	case err != nil:
		return err
	case len(nodes) > picture.MaxSuiteNodes:
		return fmt.Errorf("the suite has more than the %d nodes that a picture can hold; lower --depth", picture.MaxSuiteNodes)
	}
	return p.drawing.draw(ctx, func(string) *diagram.Graph { return picture.Suite(p.model, nodes) })
}

func (p *suitePrinter) print(n engine.SuiteNode) bool {
	const width = 40
	if p.printed++; p.json {
		separator := ","
		if p.printed == 1 {
			separator = `{"nodes":[`
		}
		states := each(n.States, func(s models.StateID) models.StateName { return p.model.States[s] })
		p.printf("%s", separator)
		return json.NewEncoder(p.answer()).Encode(suiteNodeJSON{n.Trace, states, notNull(n.Pass), notNull(n.Fail), n.New}) == nil
	}
	line := "start"
	if depth := len(n.Trace); depth > 0 {
		line = strings.Repeat("  ", depth) + n.Trace[depth-1].Quoted()
	}
	if n.New {
		line += " (new)"
	}
	line += "  " + picture.States(p.model, n.States)
	if len(n.Pass) > 0 {
		line += "  pass: " + words.Actions(n.Pass, width)
	}
	if len(n.Fail) > 0 {
		line += "  fail: " + words.Actions(n.Fail, width)
	}
	if n.Cut {
		line += "  ..."
	}
	_, err := fmt.Fprintln(p.answer(), line)
	return err == nil
}
