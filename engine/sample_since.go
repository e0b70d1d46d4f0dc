package engine

import (
	"context"
	"slices"
	"time"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/optimise"
	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// A Revision says what has become of the rows of [SampleOptions.Since].
type Revision struct {
	// Rows has one for each, in their order. Those that are not dropped are the first products of the sample.
	Rows []RevisedRow
	// RemovedFeatures are those that a row names and the model lacks. AddedFeatures are those that no row names, but
	// for the root and abstract ones. The latter is nil if the rows say only what is on.
	RemovedFeatures, AddedFeatures []models.FeatureName
}

// A RevisedRow is one row of an earlier sample. It is kept as it was unless something had to be turned on or off.
type RevisedRow struct {
	// On has the features that the row had off, or did not name, and that its product has; the root and abstract
	// features need no naming. Off has those that it had on and its product lacks, among them any that the model has
	// lost.
	On, Off []models.FeatureName
	// IsFewest says that no product in scope reverses less of what the row says of the model's features. It is true
	// unless the time for the search was over.
	IsFewest bool
	// IsDropped says that it was mended into the product of a row that is kept, or of one that was mended before it.
	IsDropped bool
}

// IsMended reports whether the row was no product in scope as it stood.
func (r RevisedRow) IsMended() bool { return len(r.On)+len(r.Off) > 0 }

// An oldRow is a row on its way to a product.
type oldRow struct {
	RevisedRow
	// stated has what it says of the model's features, and unstated turns each of the others off.
	stated, unstated []sat.Lit
	// solution is nil until one has been found.
	solution []bool
}

// A reviser finds the products for the rows of an earlier sample.
type reviser struct {
	ctx      context.Context
	encoding *analysis.Encoding
	// end is when the time for all the searches is over.
	end      time.Time
	revision Revision
	isNamed  []bool // by feature
}

// revise returns a solution for each row that is not dropped. The encoding must have one.
func revise(
	ctx context.Context, e *analysis.Encoding, earlier []models.Configuration, searchTime time.Duration,
) (_ *Revision, solutions [][]bool) {
	r := &reviser{ctx: ctx, encoding: e, isNamed: make([]bool, len(e.Model.Features))}
	solver := sat.NewSolver(e.Clauses)
	rows := make([]*oldRow, len(earlier))
	for i, c := range earlier {
		halt.Progress(ctx, "trying the earlier products", float64(i)/float64(len(earlier)))
		rows[i] = r.read(c)
		r.tryAsStated(solver, rows[i])
	}
	// The rows that must give something up get the time first. The others can only do with fewer new features.
	r.end = time.Now().Add(searchTime)
	for _, row := range rows {
		if row.solution == nil {
			r.mend(row)
		}
	}
	for _, row := range rows {
		if len(row.reversed(row.stated)) == 0 && len(row.reversed(row.unstated)) > 1 && time.Now().Before(r.end) {
			r.mend(row)
		}
		r.noteChanges(row)
	}
	r.dropRepeats(rows)
	for _, row := range rows {
		r.revision.Rows = append(r.revision.Rows, row.RevisedRow)
		if !row.IsDropped {
			solutions = append(solutions, row.solution)
		}
	}
	if slices.ContainsFunc(earlier, func(c models.Configuration) bool { return len(c.Deselected) > 0 }) {
		r.noteAddedFeatures()
	}
	return &r.revision, solutions
}

func (r *reviser) read(c models.Configuration) *oldRow {
	m := r.encoding.Model
	row := &oldRow{}
	isLost := func(name models.FeatureName) bool {
		_, isKnown := m.Lookup(name)
		if !isKnown && !slices.Contains(r.revision.RemovedFeatures, name) {
			r.revision.RemovedFeatures = append(r.revision.RemovedFeatures, name)
		}
		return !isKnown
	}
	known := models.Configuration{Position: c.Position}
	known.Deselected = slices.DeleteFunc(slices.Clone(c.Deselected), isLost)
	for _, name := range c.Selected {
		if isLost(name) {
			row.Off = append(row.Off, name)
		} else {
			known.Selected = append(known.Selected, name)
		}
	}
	row.stated = decisionsOf(m, known)
	isStated := make([]bool, len(m.Features))
	for _, l := range row.stated {
		isStated[l.Var()] = true
		r.isNamed[l.Var()] = true
	}
	for f := range m.Features {
		if !isStated[f] {
			row.unstated = append(row.unstated, sat.Var(f).Is(false))
		}
	}
	return row
}

// tryAsStated gives a row a solution if it needs to give up nothing, with all else off that can be.
func (r *reviser) tryAsStated(solver sat.Solver, row *oldRow) {
	solver.Prefer(row.unstated...)
	if halt.Must(solver.Solve(r.ctx, row.stated...)) {
		row.solution = solutionOf(solver, r.encoding.Clauses)
		row.IsFewest = true
	}
}

// mend gives a row the solution that reverses least of what it says; of those, one that turns on the fewest other
// features; and of those, one that keeps most of the shown features, for whose interactions the row was chosen.
func (r *reviser) mend(row *oldRow) {
	objectives := []optimise.Objective{optimise.Fewest(row.stated), optimise.Fewest(row.unstated)}
	if m := r.encoding.Model; m.Projected() {
		shown := m.Shown()
		isHidden := func(l sat.Lit) bool {
			_, isShown := slices.BinarySearch(shown, models.FeatureID(l.Var()))
			return !isShown
		}
		objectives = append(objectives, optimise.Fewest(slices.DeleteFunc(slices.Clone(row.stated), isHidden)))
	}
	best := optimise.Best(r.ctx, optimise.Problem{
		Formula:       r.encoding.Clauses,
		Cardinalities: r.encoding.Cardinalities(),
		Objectives:    objectives,
		TieBreaks:     len(objectives) - 1,
		SearchTime:    time.Until(r.end),
	})
	if row.solution == nil || !slices.ContainsFunc(row.stated, func(l sat.Lit) bool { return !best.Has(l) }) {
		row.solution = best.Values
	}
	// A row that was no product needs one change at least.
	row.IsFewest = best.Proven > 0 || len(row.reversed(row.stated)) <= 1
}

// reversed returns those of some literals that the solution lacks.
func (row *oldRow) reversed(literals []sat.Lit) (lacking []sat.Lit) {
	for _, l := range literals {
		if row.solution[l.Var()] != l.Positive() {
			lacking = append(lacking, l)
		}
	}
	return lacking
}

func (r *reviser) noteChanges(row *oldRow) {
	features := r.encoding.Model.Features
	for _, l := range row.reversed(row.stated) {
		if l.Positive() {
			row.Off = append(row.Off, features[l.Var()].Name)
		} else {
			row.On = append(row.On, features[l.Var()].Name)
		}
	}
	for _, l := range row.reversed(row.unstated) {
		if !r.goesWithoutSaying(int(l.Var())) {
			row.On = append(row.On, features[l.Var()].Name)
		}
	}
}

// goesWithoutSaying reports whether a feature is one that tables leave out on purpose.
func (r *reviser) goesWithoutSaying(f int) bool {
	m := r.encoding.Model
	return m.Features[f].Abstract || m.Tree && f == 0
}

// dropRepeats drops the mended rows that add no product. Rows that are kept all stay, even if two were equal before.
func (r *reviser) dropRepeats(rows []*oldRow) {
	productOf := func(row *oldRow) string {
		const bits = 8
		packed := make([]byte, len(r.isNamed)/bits+1)
		for f, isOn := range row.solution[:len(r.isNamed)] {
			if isOn {
				packed[f/bits] |= 1 << (f % bits)
			}
		}
		return string(packed)
	}
	isTaken := map[string]bool{}
	for _, row := range rows {
		if !row.IsMended() {
			isTaken[productOf(row)] = true
		}
	}
	for _, row := range rows {
		if row.IsMended() {
			product := productOf(row)
			row.IsDropped = isTaken[product]
			isTaken[product] = true
		}
	}
}

func (r *reviser) noteAddedFeatures() {
	for f, feature := range r.encoding.Model.Features {
		if !r.isNamed[f] && !r.goesWithoutSaying(f) {
			r.revision.AddedFeatures = append(r.revision.AddedFeatures, feature.Name)
		}
	}
}
