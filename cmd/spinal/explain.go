package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

type explanationJSON struct {
	Satisfiable *bool        `json:"satisfiable"`
	Finding     finding      `json:"finding,omitempty"`
	Reasons     []reasonJSON `json:"reasons"`
	limited
}

type reasonJSON struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// A finding is what is being explained.
type finding string

const (
	findingVoid          finding = "void"
	findingDead          finding = "dead"
	findingCore          finding = "core"
	findingFalseOptional finding = "false_optional"
)

// A claim is a finding, which is true if no product satisfies the denial.
type claim struct {
	finding  finding
	headline string
	denial   *models.Formula
}

func (a *app) explainCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "explain FM", Args: arguments,
		Short: "Say why a model is void, a feature dead, or a selection invalid",
		Long: `Print a minimal set of the model's own groups and constraints, with their lines, that leaves no
product: at all, or that satisfies --where or --product. With --feature, say why that feature is
dead, core or false optional.`,
		Example: `  spinal explain phone.uvl --feature Stylus
  spinal explain phone.uvl --where 'GPS & Basic'`,
	}
	flags := a.modelFlags(command)
	feature := command.Flags().String("feature", "", "explain why the feature `NAME` is dead, core or false optional")
	command.RunE = a.within(func(ctx context.Context, args []string) (status, error) {
		m, where, err := flags.featureModel(ctx, args[0])
		if err != nil {
			return badInput, err
		}
		claims, otherwise, err := claimsAbout(m, where, models.FeatureName(*feature))
		if err != nil {
			return badInput, err
		}
		for _, c := range claims {
			e, err := engine.Explain(ctx, m, append(slices.Clip(where), models.Constraint{Formula: c.denial})...)
			if err != nil {
				return undecided, err
			}
			if !e.Satisfiable {
				a.printExplanation(c, e)
				return holds, nil
			}
		}
		a.printExplanation(claim{headline: otherwise}, &engine.Explanation{Satisfiable: true})
		return holds, nil
	}, func(l limited) jsonObject { return explanationJSON{limited: l} })
	return command
}

// claimsAbout returns what may need explaining, most basic first, and what to say if nothing does.
func claimsAbout(m *models.FeatureModel, where []models.Constraint, name models.FeatureName) ([]claim, string, error) {
	claims, otherwise := []claim{{findingVoid, "The model is void", models.Constant(true)}}, "The model is not void"
	if all := models.And(each(where, func(c models.Constraint) *models.Formula { return c.Formula })...); all.Op != models.OpTrue {
		condition := words.Products(all)
		claims[0].headline, otherwise = "No product satisfies "+condition, "Some product satisfies "+condition
	}
	if name == "" {
		return claims, otherwise, nil
	}
	if _, known := m.Lookup(name); !known { // it may be in quotes, as analyze prints it
		if c, err := format.ParseFormula(string(name), "--feature"); err == nil && c.Formula.Op == models.OpFeature {
			name = c.Formula.Feature
		}
	}
	id, err := m.Resolve(name, models.Position{File: "--feature"})
	if err != nil {
		return nil, "", err
	}
	selected, quoted := models.Selected(name), models.Quote(name)
	claims = append(claims, claim{findingDead, quoted + " is dead", selected}, claim{findingCore, quoted + " is core", models.Not(selected)})
	for _, g := range m.Groups {
		if parent := m.Features[g.Parent].Name; g.LooksOptional() && slices.Contains(g.Members, id) {
			headline := fmt.Sprintf("%s is false optional: every product with %s has it", quoted, models.Quote(parent))
			claims = append(claims, claim{findingFalseOptional, headline, models.And(models.Selected(parent), models.Not(selected))})
		}
	}
	return claims, quoted + " is neither dead, core nor false optional", nil
}

func (a *app) printExplanation(c claim, e *engine.Explanation) {
	const width = 300
	switch {
	case a.json:
		a.printJSON(explanationJSON{Satisfiable: &e.Satisfiable, Finding: c.finding, Reasons: each(e.Reasons, func(r engine.Reason) reasonJSON {
			return reasonJSON{r.Position.File, r.Position.Line, r.Text}
		})})
	case e.Satisfiable:
		a.printf("%s, so there is nothing to explain.\n", c.headline)
	case len(e.Reasons) == 0:
		a.printf("%s, whatever the model says.\n", c.headline)
	default:
		a.printf("%s, because of:\n", c.headline)
		table := a.table()
		for _, r := range e.Reasons {
			fmt.Fprintf(table, "  %s:%d:\t%s\n", r.Position.File, r.Position.Line, words.Cut(r.Text, width))
		}
		table.Flush()
	}
}
