package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"time"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/features/twise"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// SampleOptions say what a [Sample] is to cover, and how hard to try for a small one.
type SampleOptions struct {
	// Wise is the number of features in an interaction: 1 to 3, by default 2.
	Wise int
	// Keep lists products that the sample starts with. A feature that one of them does not mention is off
	// where that can be. It is an error if no product in scope fits one of them.
	Keep []models.Configuration
	// Since, in place of Keep, has the rows of a sample for an earlier version of the model, and may name features that
	// this one lacks. The sample starts with them, in their order. A row that is no product in scope is mended: as
	// little of it is reversed as can be, and then as few other features are turned on. The mending has a SearchTime of
	// its own.
	Since []models.Configuration
	// Seed settles the random choices. The same seed gives the same sample, unless SearchTime runs out.
	Seed uint64
	// SearchTime limits the shrinking of a sample that is complete, and the search for a lower bound.
	// With zero the first sample stands, with a bound that takes no search.
	SearchTime time.Duration
	// Memory is about how many bytes may be used, by default 2 GiB.
	Memory int64
}

const (
	defaultWise         = 2
	defaultSampleMemory = 2 << 30
)

// A Sample is a list of products that were chosen for their interactions. An interaction is a choice of on
// or off, which some product has, for a number of different features that the model shows.
type Sample struct {
	// Wise is the number of features in an interaction. It is less than was asked for if the model shows fewer.
	Wise int
	// Size is the number of products, of which the first Kept are those of [SampleOptions.Keep], or the rows of
	// [SampleOptions.Since], mended or not.
	Size, Kept int
	// Revision is nil unless the sample starts with such rows.
	Revision *Revision
	// Complete says that the products have every interaction.
	Complete bool
	// Covered is how many interactions the products have, and CoveredByKept how many the kept ones have.
	Covered, CoveredByKept *big.Int
	// AtMost bounds the number of all interactions. For a complete sample it is Covered.
	AtMost *big.Int
	// LowerBound is a size that no complete sample with the kept products is below.
	LowerBound int

	features  []models.Feature
	solutions *twise.Sample
	// rechosen has the products that agree with their solutions only on the shown features.
	rechosen map[int]models.Product
}

// Optimal reports whether the sample is complete, and proven to be as small as can be.
func (s *Sample) Optimal() bool { return s.Complete && s.Size == s.LowerBound }

// Products yields each product as a new list of all its selected features, shown or not.
func (s *Sample) Products() iter.Seq[[]models.FeatureName] {
	return func(yield func([]models.FeatureName) bool) {
		var product []models.FeatureName
		for n := range s.Size {
			product = s.appendProduct(make([]models.FeatureName, 0, len(product)), n)
			if !yield(product) {
				return
			}
		}
	}
}

func (s *Sample) appendProduct(names []models.FeatureName, n int) []models.FeatureName {
	if product, isRechosen := s.rechosen[n]; isRechosen {
		return append(names, product...)
	}
	for v := range s.features {
		if s.solutions.Value(n, sat.Var(v)) {
			names = append(names, s.features[v].Name)
		}
	}
	return names
}

// A SampleSizeError says that the interactions need more than [SampleOptions.Memory]. It wraps [ErrMemory].
type SampleSizeError struct {
	// Bytes is a memory in which they fit. The products take a bit for each of their features besides.
	Bytes int64
}

func (e *SampleSizeError) Error() string {
	return fmt.Sprintf("the interactions need %d MiB of memory", e.Bytes>>20+1)
}

// Unwrap returns [ErrMemory].
func (*SampleSizeError) Unwrap() error { return ErrMemory }

// Sample returns few products that together have every interaction. It is an error if there is no product.
// The result has been checked against the model's clauses, and against the interactions. In a Kconfig tree, the
// features that are not shown avoid unmet dependencies and keep their defaults, as far as they can. In a CMake cache
// they keep their values.
//
// If ctx ends before the sample is complete, Sample returns the cause together with the products so far,
// which may be none. If it ends later, that only ends the shrinking. Pairs that do not fit in the memory give
// a [*SampleSizeError] with a sample of some of them, and triples give that error alone and at once.
func (m *FeatureModel) Sample(
	ctx context.Context, options SampleOptions, where ...models.Constraint,
) (_ *Sample, err error) {
	defer halt.Catch(&err)
	wise := cmp.Or(options.Wise, defaultWise)
	if wise < 1 || wise > twise.MaxStrength {
		return nil, fmt.Errorf("an interaction has 1 to %d features, not %d", twise.MaxStrength, wise)
	}
	if len(options.Keep) > 0 && len(options.Since) > 0 {
		return nil, errors.New("a sample starts either with products to keep or with an earlier sample")
	}
	encoding := m.encoding.Given(where...)
	shown := encoding.Shown()
	problem := twise.Problem{
		Formula:    encoding.Clauses,
		Sums:       encoding.Cardinalities(),
		Shown:      shown,
		Strength:   min(wise, max(1, len(shown))),
		Seed:       options.Seed,
		SearchTime: options.SearchTime,
		Memory:     cmp.Or(options.Memory, defaultSampleMemory),
	}
	var found *twise.Sample
	var revision *Revision
	err = halt.Try(func() {
		problem.Kept = m.keptSolutions(ctx, encoding.Clauses, options.Keep, where)
		if len(options.Since) > 0 {
			revision, problem.Kept = revise(ctx, encoding, options.Since, options.SearchTime)
		}
	})
	if err == nil {
		found, err = twise.Cover(ctx, problem)
	}
	if tooLarge, ok := errors.AsType[*twise.SizeError](err); ok {
		err = &SampleSizeError{tooLarge.Bytes}
	} else if errors.Is(err, twise.ErrWrong) {
		err = fmt.Errorf("%w: %w", ErrInternal, err)
	}
	cutShort := errors.Is(err, context.Cause(ctx)) || (errors.Is(err, ErrMemory) && wise < twise.MaxStrength)
	if found == nil && cutShort {
		found = twise.Empty(problem)
	}
	if found == nil {
		return nil, err
	}
	sample := &Sample{
		Wise:          problem.Strength,
		Size:          found.Len(),
		Kept:          min(len(problem.Kept), found.Len()),
		Complete:      err == nil,
		Covered:       found.Covered,
		CoveredByKept: found.CoveredByKept,
		AtMost:        found.AtMost,
		LowerBound:    found.LowerBound,
		features:      encoding.Model.Features,
		solutions:     found,
	}
	if sample.Size > 0 {
		sample.Revision = revision
	}
	if encoding.Model.Projected() && hasDefaults(encoding.Model) {
		sample.withDefaultRest(ctx, encoding)
	}
	return sample, err
}

// keptSolutions returns a solution of the clauses for each configuration. If one has none, or there is none
// at all, it abandons the work with the rules that are the reason.
func (m *FeatureModel) keptSolutions(
	ctx context.Context, clauses *sat.CNF, kept []models.Configuration, where []models.Constraint,
) (solutions [][]bool) {
	model := m.encoding.Model
	solver := sat.NewSolver(clauses)
	solve := func(c models.Configuration) {
		if !halt.Must(solver.Solve(ctx, statedLiterals(model, c)...)) {
			sets.NewSelector(ctx, model.With(where...), nil).Valuation(c, "the product to keep")
			halt.Check(fmt.Errorf("%w: two solvers disagree about a product", ErrInternal))
		}
	}
	solve(models.Configuration{})
	for _, c := range kept {
		for f := range model.Features {
			solver.Prefer(sat.Var(f).Is(false))
		}
		solve(c)
		solutions = append(solutions, solutionOf(solver, clauses))
	}
	return solutions
}

// solutionOf returns, by variable of the clauses, the latest solution of their solver.
func solutionOf(solver sat.Solver, clauses *sat.CNF) []bool {
	solution := make([]bool, clauses.Vars)
	for v := range solution {
		solution[v] = solver.Value(sat.Var(v).Is(true))
	}
	return solution
}

// statedLiterals returns what a configuration turns on and off.
func statedLiterals(m *models.FeatureModel, c models.Configuration) (literals []sat.Lit) {
	for _, name := range c.Selected {
		literals = append(literals, analysis.Selected(halt.Must(m.Resolve(name, c.Position))))
	}
	for _, name := range c.Deselected {
		literals = append(literals, analysis.Selected(halt.Must(m.Resolve(name, c.Position))).Not())
	}
	return literals
}
