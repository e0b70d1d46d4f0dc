package input

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"spinal/models"
)

// everyFeature is the value of --only that sets a file's own projection aside.
const everyFeature = "*"

// A Projected reads a feature model with its scope, looking at the features that --only and --concrete leave.
type Projected struct {
	*Scoped
	only     []string
	concrete bool
}

// NewProjected adds the flags of a Scoped, --only and --concrete, and returns what they set.
func NewProjected(flags *pflag.FlagSet, warn func(*models.Error)) *Projected {
	p := &Projected{Scoped: NewScoped(flags, warn)}
	flags.StringArrayVar(&p.only, "only", nil,
		"look at the features in `LIST` alone: names with commas, @FILE, * for all, or a Kconfig file or folder")
	flags.BoolVar(&p.concrete, "concrete", false, "leave out the features that are abstract, or in DIMACS marked $")
	return p
}

// Projects reports whether --only or --concrete was given.
func (p *Projected) Projects() bool { return len(p.only) > 0 || p.concrete }

// OnlyFlags returns the flags that another command needs to look at the same features.
func (p *Projected) OnlyFlags() []string {
	var flags []string
	for _, list := range p.only {
		flags = append(flags, "--only", list)
	}
	if p.concrete {
		flags = append(flags, "--concrete")
	}
	return flags
}

// ScopedFeatures is like [Scoped.ScopedFeatures], but the model shows the features that the flags leave.
// Without either flag, it shows those that its file does.
func (p *Projected) ScopedFeatures(
	ctx context.Context, path string,
) (*models.FeatureModel, []models.Constraint, error) {
	m, where, err := p.Scoped.ScopedFeatures(ctx, path)
	if err != nil || !p.Projects() {
		return m, where, err
	}
	listed, err := p.listed(m, m)
	if err != nil {
		return nil, nil, err
	}
	m, err = p.project(m, listed)
	return m, where, err
}

// listed returns the full names of the features that --only names, and without it all.
// A path stands for the symbols that any of the trees define there.
func (p *Projected) listed(m *models.FeatureModel, trees ...*models.FeatureModel) ([]models.FeatureName, error) {
	if len(p.only) == 0 {
		return namesOf(m), nil
	}
	var names []models.FeatureName
	for _, list := range p.only {
		if _, isName := m.Lookup(everyFeature); list == everyFeature && !isName {
			names = append(names, namesOf(m)...)
			continue
		}
		before := len(names)
		for _, tree := range trees {
			names = append(names, definedIn(list, tree)...)
		}
		if len(names) > before {
			continue
		}
		c, err := p.Configuration(list, "--only", m)
		if err != nil && trees[0].Kconfig != nil && !strings.HasPrefix(list, "@") {
			const hint = "Nor is any symbol defined in a file or folder %s; each of those needs its own --only"
			return nil, fmt.Errorf("%w\n"+hint, err, list)
		}
		if err != nil {
			return nil, err
		}
		if len(c.Selected) == 0 {
			p.Warn(&models.Error{Position: c.Position, Message: "the list names no feature to look at"})
		}
		names = append(names, c.Selected...)
	}
	return names, nil
}

func namesOf(m *models.FeatureModel) []models.FeatureName {
	names := make([]models.FeatureName, len(m.Features))
	for i, f := range m.Features {
		names[i] = f.Name
	}
	return names
}

// project has m show those of the listed features that it has, and that --concrete leaves.
func (p *Projected) project(m *models.FeatureModel, listed []models.FeatureName) (*models.FeatureModel, error) {
	return m.Only(slices.DeleteFunc(slices.Clone(listed), func(name models.FeatureName) bool {
		f, known := m.Lookup(name)
		return !known || m.Features[f].Name != name || p.concrete && m.Features[f].Abstract
	})...)
}
