package engine

import (
	"context"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
	"spinal/internal/kconfig/evaluate"
	"spinal/internal/kconfig/translate"
	"spinal/models"
	"spinal/sat"
)

// A sample of some features may have any values for the rest. For a subsystem of Linux, whatever the solver last tried
// would be thousands of unrelated drivers, and often an unmet dependency that breaks the build. So the rest of each
// product of a Kconfig tree is chosen again: without an unmet dependency if that can be, and then as near to the
// defaults as can be. The rest of a CMake cache keeps its values likewise.

// hasDefaults reports whether a model says what the features are that nobody sets.
func hasDefaults(m *models.FeatureModel) bool { return m.Kconfig != nil || m.HasDefaults }

// withDefaultRest chooses the rest for the products that were not kept. At a limit, those that are left stay as they
// are.
func (s *Sample) withDefaultRest(ctx context.Context, e *analysis.Encoding) {
	s.rechosen = map[int]models.Product{}
	_ = halt.Try(func() { // the sample is as good without
		complete := completer(ctx, e)
		shown := e.Shown()
		selection := make([]sat.Lit, len(shown))
		for n := s.Kept; n < s.Size; n++ {
			halt.Progress(ctx, "choosing the other symbols", float64(n)/float64(s.Size))
			for i, v := range shown {
				selection[i] = v.Is(s.solutions.Value(n, v))
			}
			s.rechosen[n] = complete(selection)
		}
	})
}

// completer returns a function that chooses the rest for a selection of the shown features. It keeps any literals of
// other features that the selection has. Outside Kconfig, the defaults are those of [models.Feature].
func completer(ctx context.Context, e *analysis.Encoding) func(selection []sat.Lit) models.Product {
	var isMet []*models.Formula
	var defaults []sat.Lit
	if k := translate.Of(e.Model); k != nil {
		for _, risk := range k.Risks() {
			isMet = append(isMet, models.Not(risk.IsUnmet))
		}
		defaults = statedLiterals(e.Model, k.Product(evaluate.Settle(k.Tree, nil), models.Position{}))
	} else {
		for f, feature := range e.Model.Features {
			defaults = append(defaults, sat.Var(f).Is(feature.OnByDefault))
		}
	}
	prospector := e.NewProspector(ctx, []models.Constraint{{Formula: models.And(isMet...)}})
	return func(selection []sat.Lit) models.Product { return prospector.Nearest(0, selection, defaults) }
}
