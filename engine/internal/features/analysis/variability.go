package analysis

import (
	"context"
	"errors"
	"slices"
	"sync"

	"spinal/engine/internal/halt"
	"spinal/internal/flip"
	"spinal/models"
	"spinal/sat"
)

// A Variability says how much choice the products leave about one feature.
type Variability struct {
	// On says that some product has the feature, and Off that some product lacks it.
	On, Off bool
	// Forced says that the feature is in a group that looks optional, and yet no product has the
	// parent of that group without it. It means nothing unless On is true.
	Forced bool
	// Parent is the parent that forces it.
	Parent models.FeatureID
}

// questions says, by feature, what is still to be found out.
type questions struct {
	fixed  []bool // is it the same in all products?
	forced []bool // does its parent force it?
}

func questionsOn(features []bool) questions {
	return questions{fixed: features, forced: slices.Clone(features)}
}

// Variabilities returns the variability of each feature, which means nothing for one that is not shown.
// It reports false if there is no product.
func (e *Encoding) Variabilities(ctx context.Context) ([]Variability, bool) {
	return e.variabilities(ctx, wideGroup)
}

// variabilities asks the structure first; then local search, if at least wide members of one group are
// left open as wide says; and then the solver.
func (e *Encoding) variabilities(ctx context.Context, wide int) ([]Variability, bool) {
	clauses := e.Clauses
	asked := e.isShown()[:len(e.Model.Features)]
	t, isTree := e.tree()
	if isTree {
		clauses, asked = t.reduce(e.Clauses)
	}
	open := questionsOn(asked)
	if widestGroup(e.Model, asked) >= wide {
		open.dropRefuted(ctx, e.Model, clauses)
	}
	all, ok := ask(ctx, e.Model, clauses, open)
	if ok && isTree {
		t.complete(all)
	}
	return all, ok
}

// Variability is like Variabilities for one feature.
func (e *Encoding) Variability(ctx context.Context, f models.FeatureID) (Variability, bool) {
	asked := make([]bool, len(e.Model.Features))
	asked[f] = true
	all, ok := ask(ctx, e.Model, e.Clauses, questionsOn(asked))
	if !ok {
		return Variability{}, false
	}
	return all[f], true
}

// wideGroup is how many members of one group must be asked about for local search to pay.
const wideGroup = 256

// widestGroup returns the greatest number of marked members that a group has.
func widestGroup(m *models.FeatureModel, marked []bool) (widest int) {
	for _, g := range m.Groups {
		widest = max(widest, len(membersAmong(g, marked)))
	}
	return widest
}

// membersAmong returns those members of g that are marked.
func membersAmong(g models.Group, marked []bool) (members []models.FeatureID) {
	for _, member := range g.Members {
		if marked[member] {
			members = append(members, member)
		}
	}
	return members
}

// dropRefuted drops the questions for which local search finds products that say no.
func (q questions) dropRefuted(ctx context.Context, m *models.FeatureModel, clauses *sat.CNF) {
	solver := sat.NewSolver(clauses)
	if !halt.Must(solver.Solve(ctx)) {
		return
	}
	search := flip.New(clauses, clauses.Vars, solver.Value)
	// A feature can be in several groups of a model that is no tree, and any of them may force it.
	forced := make([]bool, len(q.forced))
	for _, g := range m.Groups {
		if !g.LooksOptional() {
			continue
		}
		for _, member := range membersAmong(g, q.forced) {
			halt.Poll(ctx)
			if !search.Reach(Selected(g.Parent), Selected(member).Not()) {
				forced[member] = true
			}
		}
	}
	copy(q.forced, forced)
	for f, open := range q.fixed {
		halt.Poll(ctx)
		if v := sat.Var(f); open && search.Finds(v.Is(true)) && search.Finds(v.Is(false)) {
			q.fixed[f] = false
		}
	}
}

// ask has the solver answer the questions, and takes the answer to all others to be no. It reports
// false if the clauses have no solution.
func ask(ctx context.Context, m *models.FeatureModel, clauses *sat.CNF, open questions) ([]Variability, bool) {
	all := slices.Repeat([]Variability{{On: true, Off: true}}, len(m.Features))
	var (
		forcedErr error
		beside    sync.WaitGroup
	)
	beside.Go(func() {
		forcedErr = halt.Try(func() { markForced(ctx, m, clauses, open.forced, all) })
	})
	var ignored []sat.Var
	for f, asked := range open.fixed {
		if !asked {
			ignored = append(ignored, sat.Var(f))
		}
	}
	backbone, err := sat.Backbone(ctx, clauses, len(m.Features), ignored...)
	beside.Wait()
	if errors.Is(err, sat.ErrNoSolution) {
		return nil, false
	}
	halt.Check(err)
	halt.Check(forcedErr)
	for _, l := range backbone {
		all[l.Var()].On = l.Positive()
		all[l.Var()].Off = !l.Positive()
	}
	return all, true
}

// markForced sets Forced and Parent for the features that are asked about.
func markForced(ctx context.Context, m *models.FeatureModel, clauses *sat.CNF, asked []bool, all []Variability) {
	solver := sync.OnceValue(func() sat.Solver { return sat.NewSolver(clauses) })
	for _, g := range m.Groups {
		if !g.LooksOptional() {
			continue
		}
		open := membersAmong(g, asked)
		if len(open) == 0 {
			continue
		}
		for _, member := range forcedBy(ctx, solver(), g.Parent, open) {
			all[member].Forced = true
			all[member].Parent = g.Parent
		}
	}
}

// forcedBy returns those of the open features that every solution with the parent has. It overwrites open.
func forcedBy(ctx context.Context, s sat.Solver, parent models.FeatureID, open []models.FeatureID) []models.FeatureID {
	var forced []models.FeatureID
	solved := false // the latest solution has the parent
	lacking := func(f models.FeatureID) bool { return !s.Value(Selected(f)) }
	for len(open) > 0 {
		member := open[0]
		open = open[1:]
		// The absence goes first: it tends to refute the parent before that sets off a long propagation.
		switch {
		case solved && lacking(member):
		case !halt.Must(s.Solve(ctx, Selected(member).Not(), Selected(parent))):
			forced = append(forced, member)
		case !solved:
			// The first solution usually lacks nearly all. Going through them for each would be quadratic.
			open = slices.DeleteFunc(open, lacking)
			solved = true
		}
	}
	return forced
}
