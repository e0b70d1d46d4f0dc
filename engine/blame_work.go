package engine

import (
	"context"
	"slices"

	"spinal/engine/internal/features/blame"
	"spinal/engine/internal/halt"
	"spinal/models"
)

// A blaming is the work on one call of [FeatureModel.Blame].
type blaming struct {
	model   *FeatureModel
	options BlameOptions
	where   []models.Constraint
	scope   productScope
	search  *blame.Search
	// listed has the products of the options that are in scope, whole.
	listed []models.Configuration
	answer *Blame
}

// prepare checks the products and results of the options, and completes them.
func (b *blaming) prepare(ctx context.Context) {
	encoding := b.model.encoding.Given(b.where...)
	b.scope = newProductScope(ctx, b.model.encoding, encoding, b.where)
	b.search = &blame.Search{
		Encoding: encoding,
		Size:     b.options.Wise,
		Seed:     b.options.Seed,
		Complete: b.scope.inScope.withRest,
		Try:      b.options.Try,
		Jobs:     max(b.options.Jobs, 1),
		Record:   b.record,
	}
	for _, result := range b.options.Results {
		if !result.Outcome.IsValid() {
			halt.Check(result.Product.Position.Errorf("expected pass, fail or skip, found %q", result.Outcome))
		}
		var isInScope bool
		result.Product, isInScope = b.scope.whole(result.Product)
		b.answer.Results = append(b.answer.Results, result)
		if isInScope && !b.options.ProductsOnly {
			b.search.Results = append(b.search.Results, result)
		}
	}
	for _, c := range b.options.Products {
		if whole, isInScope := b.scope.whole(c); isInScope {
			b.listed = append(b.listed, whole)
		}
	}
	if len(b.options.Products) > 0 && len(b.listed) == 0 {
		list := models.Position{File: b.options.Products[0].Position.File}
		halt.Check(list.Errorf("none of these products is in scope"))
	}
}

func (b *blaming) record(result models.Result) error {
	b.answer.Results = append(b.answer.Results, result)
	b.answer.Runs++
	if b.options.Save == nil {
		return nil
	}
	return b.options.Save(slices.Clip(b.answer.Results))
}

func (b *blaming) work(ctx context.Context) {
	pending := b.restOfSample(ctx)
	if b.options.Try != nil {
		halt.Check(b.search.RunAll(ctx, pending))
		pending = nil
	}
	found := blame.Findings{IsOver: true}
	var err error
	b.count()
	if a := b.answer; !b.options.ProductsOnly && (a.Failed > 0 || a.Skipped > 0 && a.Passed > 0) {
		found, err = b.search.Explain(ctx)
	}
	b.conclude(found, pending)
	halt.Check(err)
}

// restOfSample returns the products of the sample that are still to be run.
func (b *blaming) restOfSample(ctx context.Context) []models.Configuration {
	var done []models.Configuration
	for _, result := range b.search.Results {
		done = append(done, result.Product)
	}
	if len(b.listed) > 0 {
		return remaining(b.listed, done)
	}
	sample := halt.Must(b.model.Sample(ctx, SampleOptions{
		Wise:       min(b.options.Wise, defaultWise),
		Keep:       done,
		Seed:       b.options.Seed,
		SearchTime: b.options.SearchTime,
		Memory:     b.options.Memory,
	}, b.where...))
	var rest []models.Configuration
	for _, product := range slices.Collect(sample.Products())[sample.Kept:] {
		if m := b.scope.model; m.Projected() && !hasDefaults(m) { // or else the sample has seen to it
			product = b.scope.withDefaultRest(product)
		}
		rest = append(rest, models.Configuration{Selected: product})
	}
	return rest
}

// remaining takes one product from a list for each that is done. Two with the same features may differ in their
// numbers and strings, so one run does not stand for both.
func remaining(listed, done []models.Configuration) (rest []models.Configuration) {
	runs := map[string]int{}
	for _, c := range done {
		runs[c.Selected.String()]++
	}
	for _, c := range listed {
		if key := c.Selected.String(); runs[key] > 0 {
			runs[key]--
		} else {
			rest = append(rest, c)
		}
	}
	return rest
}

// conclude fills in the answer, given the products of the sample that have not been run.
func (b *blaming) conclude(found blame.Findings, pending []models.Configuration) {
	a := b.answer
	a.Complete = found.IsOver && len(pending) == 0
	a.Unexplained = found.Unexplained
	a.HasMoreCandidates = found.HasMoreCandidates
	for _, candidate := range found.Candidates {
		a.Candidates = append(a.Candidates, b.named(candidate))
	}
	for _, untestable := range found.Untestable {
		a.Untestable = append(a.Untestable, b.named(untestable))
	}
	for _, cause := range found.Causes {
		a.Causes = append(a.Causes, Cause{b.named(cause.Interaction), cause.Example, cause.Failures})
	}
	a.Next = pending
	if len(pending) == 0 {
		for _, product := range found.Next {
			a.Next = append(a.Next, models.Configuration{Selected: product})
		}
	}
}

func (b *blaming) named(literals blame.Interaction) Interaction {
	i := Interaction{}
	for _, l := range literals {
		i[b.model.encoding.Model.Features[l.Var()].Name] = l.Positive()
	}
	return i
}

func (b *blaming) count() {
	counts := map[models.Outcome]int{}
	for _, result := range b.search.Results {
		counts[result.Outcome]++
	}
	b.answer.Passed = counts[models.Pass]
	b.answer.Failed = counts[models.Fail]
	b.answer.Skipped = counts[models.Skip]
}
