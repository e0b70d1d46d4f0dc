package main

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

type analysisJSON struct {
	Void          *bool                   `json:"void"`
	Features      *int                    `json:"features"`
	Count         *string                 `json:"count"`
	Core          []models.FeatureName    `json:"core"`
	Dead          []models.FeatureName    `json:"dead"`
	FalseOptional []models.FeatureName    `json:"false_optional"`
	AtomicSets    *[][]models.FeatureName `json:"atomic_sets,omitempty"`
	limited
}

type analyzer struct {
	*app
	flags           *modelFlags
	atomicSets, all bool
}

func (a *app) analyzeCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "analyze FM", Args: arguments, Aliases: []string{"analyse"},
		Short: "Find core, dead and false-optional features",
		Long: `Say whether a feature model is void, which features are core, dead or false optional, and how
many products there are. The count has --count-timeout to finish, and never withholds the rest.
The exit status is 1 if the model is void.`,
		Example: `  spinal analyze phone.uvl
  spinal analyze phone.uvl --where Camera --atomic-sets --all`,
	}
	z := &analyzer{app: a, flags: a.modelFlags(command)}
	command.Flags().BoolVar(&z.atomicSets, "atomic-sets", false, "also find the sets of features that are always selected together")
	command.Flags().BoolVar(&z.all, "all", false, "print the full lists, not a summary")
	command.RunE = a.within(z.run, func(l limited) jsonObject { return analysisJSON{limited: l} })
	return command
}

func (z *analyzer) run(ctx context.Context, args []string) (status, error) {
	m, where, err := z.flags.featureModel(ctx, args[0])
	if err != nil {
		return badInput, err
	}
	m = m.With(where...)
	analysis, err := engine.Analyze(ctx, m)
	if err != nil {
		return undecided, err
	}
	// The count comes last, so that it cannot use up the limits before the rest is known.
	count := func() *big.Int {
		if z.flush(); analysis.Void {
			return new(big.Int)
		}
		return z.countAlong(ctx, m)
	}
	if !z.json {
		z.printFindings(args[0], m, analysis)
	}
	var sets [][]models.FeatureName
	if z.atomicSets {
		sets, err = engine.AtomicSets(ctx, m)
	}
	if !z.json {
		z.printRest(args[0], analysis, sets, count)
		return statusOf(analysis.Void), err
	}
	object := analysisJSON{
		Void: &analysis.Void, Features: new(len(m.Features)), Count: decimal(count()),
		Core: notNull(analysis.Core), Dead: notNull(analysis.Dead), limited: limitedBy(z.limitIn(err)),
	}
	if m.Tree {
		object.FalseOptional = notNull(analysis.FalseOptional)
	}
	if z.atomicSets {
		object.AtomicSets = &sets
	}
	z.printJSON(object)
	return statusOf(analysis.Void), err
}

const (
	summaryWidth = 64
	summarySets  = 5
)

func (z *analyzer) printList(title string, size int, names []models.FeatureName) {
	line := fmt.Sprintf("  %-15s %6s", title, words.Number(big.NewInt(int64(size))))
	if len(names) > 0 && !z.all {
		z.printf("%s  %s\n", line, words.List(words.Names(names), ", ", summaryWidth))
		return
	}
	z.printf("%s\n", line)
	for _, name := range names {
		z.printf("    %s\n", models.Quote(name))
	}
}

func (z *analyzer) printFindings(path string, m *models.FeatureModel, analysis *engine.Analysis) {
	z.printf("%s: %s\n\n", path, words.Count(len(m.Features), "feature"))
	if analysis.Void {
		z.printf("  void: there is no product\n")
		return
	}
	z.printList("core", len(analysis.Core), analysis.Core)
	z.printList("dead", len(analysis.Dead), analysis.Dead)
	if m.Tree {
		z.printList("false optional", len(analysis.FalseOptional), analysis.FalseOptional)
	}
}

func (z *analyzer) printRest(path string, analysis *engine.Analysis, sets [][]models.FeatureName, count func() *big.Int) {
	width, shown := summaryWidth, summarySets
	if z.all {
		width, shown = math.MaxInt/2, len(sets)
	}
	if sets != nil && !analysis.Void {
		z.printList("atomic sets", len(sets), nil)
		slices.SortStableFunc(sets, func(a, b []models.FeatureName) int { return len(b) - len(a) })
		for _, set := range sets[:min(len(sets), shown)] {
			z.printf("    %s\n", words.List(words.Names(set), ", ", width))
		}
	}
	explain := append([]string{"spinal", "explain", path}, z.flags.arguments()...)
	if findings := slices.Concat(analysis.Dead, analysis.FalseOptional, analysis.Core); len(findings) > 0 {
		z.printf("\nTo see why, for any of them:  %s\n", words.Command(append(explain, "--feature", string(findings[0]))...))
		if !z.all && (len(sets) > shown || len(words.List(words.Names(findings), ", ", math.MaxInt/2)) > summaryWidth) {
			z.printf("For the full lists, add --all.\n")
		}
	} else if analysis.Void {
		z.printf("\nTo see why:  %s\n", words.Command(explain...))
	}
	if z.countTimeout > 0 && !analysis.Void {
		if n := count(); n != nil {
			z.printf("\nProducts: %s\n", words.Number(n))
		} else {
			z.printf("\nProducts: not counted within the limits; spinal count has no time limit.\n")
		}
	}
}
