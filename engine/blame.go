package engine

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"spinal/engine/internal/features/blame"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// MaxCauseSize is the most features that a [Cause] can have.
const MaxCauseSize = blame.MaxSize

// BlameOptions say what [FeatureModel.Blame] runs, and what it knows already.
type BlameOptions struct {
	// Try builds or tests a whole product, and returns the outcome with any log; the Product of its result is ignored.
	// An error ends the search. If Try is nil, nothing is run, and [Blame.Next] says what should be.
	Try func(context.Context, models.Configuration) (models.Result, error)
	// Jobs is how many calls of Try may go on at once, by default 1.
	Jobs int
	// Save, if set, is called after each run with [Blame.Results] so far, and never twice at once. An error ends the
	// search.
	Save func([]models.Result) error

	// Results are those of earlier runs, which are not made again.
	Results []models.Result
	// Products is the sample. By default it is a pairwise one that starts with the Results. Here and there, a feature
	// that is not mentioned is off where that can be, or has its default if the model does not show it. An invalid
	// product is an error, and one out of scope is ignored.
	Products []models.Configuration
	// ProductsOnly asks for one run of each product of the sample, and for no search. The Results are then passed on
	// as if they were out of scope.
	ProductsOnly bool

	// Wise is the most features that a cause may have: 1 to 3, by default 3. With 1 the default sample is 1-wise.
	Wise int
	// Seed, SearchTime and Memory are those of [SampleOptions]. The seed settles the other random choices too.
	Seed       uint64
	SearchTime time.Duration
	Memory     int64
}

// A Blame says whether some products fail, and why.
type Blame struct {
	// Wise is the most features that a cause may have.
	Wise int
	// Results has all the earlier ones, each with its whole product, and then as many new ones as Runs says.
	Results []models.Result
	Runs    int
	// Passed, Failed and Skipped count the results that are in scope.
	Passed, Failed, Skipped int

	// Causes together explain every failure, and each has been confirmed by runs. Otherwise there are none.
	Causes []Cause
	// Candidates, while there are no causes, has interactions that would explain failures and that no passing product
	// has. They are those of the simplest explanation that was found. HasMoreCandidates says that some are left out.
	Candidates        []Interaction
	HasMoreCandidates bool
	// Unexplained is a failure of which each interaction of up to Wise features has also passed, or nil. A test is then
	// flaky, or the cause is larger, and there are no causes or candidates.
	Unexplained *models.Result
	// Untestable has interactions that many skipped runs had, and no others. The search has left out their products.
	Untestable []Interaction

	// Complete says that nothing is left to run. Until then, the causes may yet hide others.
	Complete bool
	// Next has the products to run now, if there is no [BlameOptions.Try] or if too many runs in a row were skipped.
	Next []models.Configuration
}

// Holds reports whether the whole sample has been run, with no failure and with some product that passed. If it
// does not hold and nothing has failed, that is undecided.
func (b *Blame) Holds() bool { return b.Complete && b.Failed == 0 && b.Passed > 0 }

// A Cause is an interaction whose products have failed, whatever their other features were. Those that were not run
// may pass: many causes that share features are now and then taken for what they share.
type Cause struct {
	// Interaction is the shortest of those that the model makes equal.
	Interaction Interaction
	// Example is a smallest product among the failures that have no other cause.
	Example models.Result
	// Failures counts the results that have the interaction.
	Failures int
}

// An Interaction says of some features that they are on (true) or off. Every product has the empty one.
type Interaction map[models.FeatureName]bool

// Formula returns the conjunction, with the features that are on first, and otherwise by their names.
func (i Interaction) Formula() *models.Formula {
	var on, off []*models.Formula
	for _, name := range slices.Sorted(maps.Keys(i)) {
		if i[name] {
			on = append(on, models.Selected(name))
		} else {
			off = append(off, models.Not(models.Selected(name)))
		}
	}
	return models.And(append(on, off...)...)
}

// Blame runs a build or a test for each product of a sample, and then for further products until it knows which
// interactions of the shown features cause the failures. The pairs that only failing products had are run again
// without those, since one cause can hide another, and so are those of skipped products. It is an error if there is no
// product.
//
// If ctx ends, or a callback returns an error, Blame waits for the calls of Try that are under way. It then returns
// the error together with what is known, unless the options could not even be checked.
func (m *FeatureModel) Blame(ctx context.Context, options BlameOptions, where ...models.Constraint) (*Blame, error) {
	options.Wise = cmp.Or(options.Wise, MaxCauseSize)
	if options.Wise < 1 || options.Wise > MaxCauseSize {
		return nil, fmt.Errorf("a cause has 1 to %d features, not %d", MaxCauseSize, options.Wise)
	}
	b := &blaming{model: m, options: options, where: where, answer: &Blame{Wise: options.Wise}}
	if err := halt.Try(func() { b.prepare(ctx) }); err != nil {
		return nil, err
	}
	err := halt.Try(func() { b.work(ctx) })
	b.count()
	return b.answer, err
}
