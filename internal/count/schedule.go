package count

import (
	"context"
	"errors"
	"slices"

	"spinal/sat"
)

// Every count, for whatever purpose, goes through [schedule]:
//
//  1. If the options point out cardinalities, the formula is searched without their clauses: see cardinality.go.
//  2. If there are none, or that reaches a limit, two workers race. Each goes down its own list in the table below,
//     and runs the recipes whose conditions hold until one has a result. race.go says which worker wins.
//
// [SolutionsOrBounds] and [Estimate] also work on bounds beside a count that is not over soon: see bounds.go
// and whole.go.
var (
	// The quick worker starts at once, and settles most formulas with its first recipe.
	quickSchedule = []stage{
		{run: (*recipes).quickUntilSumming},
		// Bucket elimination can be slow on a narrow formula with large groups. The strict search is mostly
		// several times as fast there as the quick one, so it gets a turn before that one starts again.
		{run: (*recipes).briefStrict, when: []condition{wasOvertaken}},
		{run: (*recipes).quick, when: []condition{wasOvertaken}},
		{run: (*recipes).strict, when: []condition{canStillWin, isNarrow}},
		{run: (*recipes).unguided, when: []condition{canStillWin, not(isNarrow)}},
	}
	// The thorough worker starts after headStart, and first shrinks the formula. It alone reports progress.
	thoroughSchedule = []stage{
		// Many draws are quicker from a circuit than from buckets, so a search that has one soon goes first.
		{run: (*recipes).briefGuided, when: []condition{wants(forDraws), isNarrow}},
		{run: (*recipes).startSumming, when: []condition{isNarrow}},
		// Whether bucket elimination ends for its cost or for its memory depends on timing, and the winner must not.
		{run: (*recipes).lastGuided, when: []condition{wants(forDraws), isNarrow}},
		{run: (*recipes).guided, when: []condition{wants(forDraws), not(isNarrow)}},
		{run: (*recipes).guided, when: []condition{not(wants(forDraws))}},
	}
)

// A stage is a recipe that runs when all its conditions hold. They are asked in order, since some take time.
type stage struct {
	run  func(*recipes) (*result, error)
	when []condition
}

// A condition is given the errors of the worker's earlier stages, joined.
type condition func(r *recipes, earlier error) bool

// wasOvertaken holds if the quick search has made way because bucket elimination started.
func wasOvertaken(_ *recipes, earlier error) bool { return errors.Is(earlier, errOvertaken) }

// canStillWin holds unless the cheapest result is wanted, and the other worker has one that costs less than the quick
// search is allowed.
func canStillWin(r *recipes, _ error) bool { return !r.settings.toBeat.exceededBy(r.quickSteps) }

// isNarrow holds if it pays to keep to the tree decomposition of the shrunk formula.
func isNarrow(r *recipes, _ error) bool {
	return r.shrunk().hidden == nil && r.decomposition().width <= narrowWidth
}

func wants(p purpose) condition {
	return func(r *recipes, _ error) bool { return r.purpose == p }
}

func not(c condition) condition {
	return func(r *recipes, earlier error) bool { return !c(r, earlier) }
}

// solve is [schedule] for a count that has its recipes to itself.
func solve(ctx context.Context, cnf *sat.CNF, options Options, purpose purpose) (*result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return schedule(ctx, cnf, options, purpose, func() *recipes { return newRecipes(ctx, cnf, options, purpose) })
}

// schedule finds the result. It calls whole for the recipes of the whole formula only if they are needed. The caller
// has to end ctx afterwards, which stops the worker that has lost.
func schedule(
	ctx context.Context, cnf *sat.CNF, options Options, purpose purpose, whole func() *recipes,
) (*result, error) {
	if found, ok := withCardinalities(ctx, cnf, options, purpose); ok {
		return found, nil
	}
	r := whole()
	if purpose == forDraws {
		r.settings.toBeat = newLeastCost()
		return r.cheapest(r.start())
	}
	return r.first()
}

func (r *recipes) quickWorker() (*result, error) { return r.follow(quickSchedule) }

func (r *recipes) thoroughWorker() (*result, error) {
	if r.decomposition().width > narrowWidth {
		r.foresee(unforeseeable)
	}
	return r.follow(thoroughSchedule)
}

// follow returns the first result of the stages that apply, or else the error of the last of those.
func (r *recipes) follow(stages []stage) (*result, error) {
	var earlier, last error
	for _, s := range stages {
		if slices.ContainsFunc(s.when, func(holds condition) bool { return !holds(r, earlier) }) {
			continue
		}
		found, err := s.run(r)
		if err == nil {
			return found, nil
		}
		if r.ctx.Err() != nil {
			return nil, context.Cause(r.ctx)
		}
		earlier = errors.Join(earlier, err)
		last = err
	}
	return nil, last
}
