package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/picture"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/diagram"
)

type lintJSON struct {
	States          int              `json:"states"`
	Transitions     int              `json:"transitions"`
	Products        setJSON          `json:"products"`
	Dead            []transitionJSON `json:"dead"`
	FalseOptional   []transitionJSON `json:"false_optional"`
	HiddenDeadlocks []trapJSON       `json:"hidden_deadlocks"`
	Divergent       []trapJSON       `json:"divergent"`
	limited
}

type trapJSON struct {
	State    models.StateName `json:"state"`
	Line     int              `json:"line"`
	Products setJSON          `json:"products"`
	Trace    models.Trace     `json:"trace"`
}

// fewFindings is how many of each kind the text lists without --all.
const fewFindings = 10

func (a *app) lintCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "lint MODEL", Args: arguments,
		Short: "Find dead transitions, hidden deadlocks and divergence",
		Long: `Find, for all products at once: transitions that no product can take; states that some product
reaches with none of their transitions; and cycles of taus that some product reaches. Any of these
makes the exit status 1. Guards that every product at their source satisfies are noted too.`,
		Example: `  spinal lint vending.iofts
  spinal lint vending.iofts --where free -o findings.dot`,
	}
	flags, drawing := a.modelFlags(command), a.pictureFlag(command, "the findings")
	all := command.Flags().Bool("all", false, "list every finding, not the first ten of each kind")
	command.RunE = a.within(func(ctx context.Context, args []string) (status, error) {
		b, scope, err := flags.behaviour(args[0])
		if err != nil {
			return badInput, err
		}
		options := engine.LintOptions{Scope: scope}
		if !*all && !a.json {
			options.MaxTraces = fewFindings
		}
		f, err := engine.Lint(ctx, b, options)
		if err != nil {
			return undecided, err
		}
		if err := drawing.draw(ctx, func(dir string) *diagram.Graph { return picture.Findings(b, f, dir) }); err != nil {
			return badInput, err
		}
		if a.json {
			a.printJSON(a.lintJSON(ctx, b, f))
		} else {
			a.printFindings(ctx, b, f, *all)
		}
		return statusOf(len(f.Dead)+len(f.HiddenDeadlocks)+len(f.Divergent) > 0), nil
	}, onlyLimit)
	return command
}

func (a *app) lintJSON(ctx context.Context, b *models.Behaviour, f *engine.Findings) lintJSON {
	sets := each(slices.Concat(f.HiddenDeadlocks, f.Divergent), func(t engine.Trap) engine.Products { return t.Products })
	counts := a.count(ctx, append([]engine.Products{f.Products}, sets...)...)
	trap := func(t engine.Trap) trapJSON {
		return trapJSON{b.States[t.State], t.Position.Line, counts.json(t.Products), t.Trace}
	}
	return lintJSON{
		States: len(b.States), Transitions: len(b.Transitions), Products: counts.json(f.Products),
		Dead: transitionsOf(b, f.Dead), FalseOptional: transitionsOf(b, f.FalseOptional),
		HiddenDeadlocks: each(f.HiddenDeadlocks, trap), Divergent: each(f.Divergent, trap),
	}
}

func (a *app) printFindings(ctx context.Context, b *models.Behaviour, f *engine.Findings, all bool) {
	tallies := []tally{{f.Products, "in all"}}
	shown := func(n int, show func(i int)) {
		for i := range n {
			if i == fewFindings && !all {
				a.printf("... and %d more; --all lists them\n", n-fewFindings)
				break
			}
			show(i)
		}
	}
	transitions := func(what string, list []models.Transition) {
		shown(len(list), func(i int) {
			t := list[i]
			a.printf("%s:%d: %s: %s [%s]\n", b.File, t.Position.Line, what, words.Transition(b, t), t.Guard)
		})
	}
	traps := func(what string, list []engine.Trap) {
		shown(len(list), func(i int) {
			t := list[i]
			products := words.Products(t.Products.Formula())
			a.printf("%s:%d: %s %s, for %s, after the trace %s\n", b.File, t.Position.Line, what, models.Quote(b.States[t.State]), products, words.Trace(t.Trace))
			if t.Products != f.Products {
				tallies = append(tallies, tally{t.Products, products})
			}
		})
	}
	transitions("dead transition", f.Dead)
	traps("hidden deadlock in", f.HiddenDeadlocks)
	traps("divergence through", f.Divergent)
	transitions("note: false-optional transition", f.FalseOptional)
	a.printf("%s, %s: %s, %s, %s, %d false optional\n", words.Count(len(b.States), "state"), words.Count(len(b.Transitions), "transition"),
		words.Count(len(f.Dead), "dead transition"), words.Count(len(f.HiddenDeadlocks), "hidden deadlock"),
		words.Count(len(f.Divergent), "divergence"), len(f.FalseOptional))
	a.printCounts(ctx, tallies...)
}
