package plan

import (
	"slices"

	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/sat"
)

// Whether k products can cover the goals is decided by counterexample-guided refinement. A second
// solver colours some of the goals with k colours, so that no conflict that it knows is all of one
// colour. Each colour class is to become a product. There are three cases:
//
//   - A class holds a conflict. The solver learns it, and colours again.
//   - The products of the classes miss some goals. Those become vertices too.
//   - There is no colouring. Then there is none of all the goals under all the conflicts either.
//
// The second solver never sees the feature model, so that is not copied k times.

// A colouring is the search for a cover with a given number of products.
type colouring struct {
	*coverer
	solver  sat.Solver
	colours int
	// vertices are the goals that the solver has to colour.
	vertices []goal
	// hasColour holds the solver's literals, by vertex and colour. A vertex may have several colours.
	hasColour map[goal][]sat.Lit
}

// newColouring starts with the goals of a clique, which must be no more than the colours.
func newColouring(c *coverer, colours int, clique []goal) *colouring {
	k := &colouring{
		coverer:   c,
		solver:    sat.NewSolver(&sat.CNF{}),
		colours:   colours,
		hasColour: map[goal][]sat.Lit{},
	}
	// Colours are interchangeable, so the goals that need one each can be told which.
	for colour, g := range clique {
		k.addVertex(g)
		k.solver.Add(k.hasColour[g][colour])
	}
	return k
}

// addVertex has the solver colour a goal that is not yet a vertex. The n'th vertex gets one of the first
// n colours, which loses no colouring but for the names of its colours.
func (k *colouring) addVertex(g goal) {
	literals := make([]sat.Lit, k.colours)
	for colour := range literals {
		literals[colour] = k.solver.NewVar().Is(true)
	}
	k.hasColour[g] = literals
	k.vertices = append(k.vertices, g)
	k.solver.Add(literals[:min(len(k.vertices), k.colours)]...)
}

// search reports whether there is a cover with no more products than colours. It keeps each cover that
// it meets if that is the best so far, so the best is such a cover if there is one.
func (k *colouring) search() bool {
	for halt.Must(k.solver.Solve(k.oracle.Context)) {
		classes := k.classes()
		if k.learnConflicts(classes) {
			continue
		}
		products, missed := k.productsOf(classes)
		more, _ := k.greedy(missed)
		products = append(products, more...)
		if len(products) < len(k.best) {
			k.best = products
		}
		if len(k.best) <= k.colours {
			return true
		}
		// A few at a time keep the solver's problem small: most goals are met along the way.
		for _, g := range missed[:min(len(missed), k.colours)] {
			k.addVertex(g)
		}
	}
	return false
}

// classes returns the vertices of each colour in the latest solution.
func (k *colouring) classes() [][]goal {
	classes := make([][]goal, k.colours)
	for _, g := range k.vertices {
		colour := slices.IndexFunc(k.hasColour[g], k.solver.Value)
		classes[colour] = append(classes[colour], g)
	}
	return classes
}

// productsOf picks a product for each class, until all goals are met. No class may hold a conflict.
// It also returns the goals that the products miss, none of which is a vertex.
func (k *colouring) productsOf(classes [][]goal) (products []sets.Product, missed []goal) {
	missed = k.all
	for _, class := range classes {
		if len(missed) == 0 {
			break
		}
		p, _, rest := k.pick(class, missed)
		products = append(products, p)
		missed = rest
	}
	return products, missed
}

// learnConflicts teaches the solver conflicts within the classes, and reports whether there were any.
func (k *colouring) learnConflicts(classes [][]goal) (found bool) {
	for _, class := range classes {
		literals := k.literalsOf(class)
		for {
			conflict, exists, err := sat.MinimalCore(k.oracle.Context, k.oracle, nil, literals)
			halt.Check(err)
			if !exists {
				break
			}
			found = true
			k.forbid(conflict)
			// Without one goal of this conflict, the class may still hold another.
			last := slices.Index(literals, conflict[len(conflict)-1])
			literals = slices.Delete(literals, last, last+1)
		}
	}
	return found
}

// forbid keeps the goals of a conflict, given by their literals in the oracle, from all having one colour.
func (k *colouring) forbid(conflict []sat.Lit) {
	for colour := range k.colours {
		clause := make([]sat.Lit, len(conflict))
		for i, literal := range conflict {
			clause[i] = k.hasColour[k.goals[literal]][colour].Not()
		}
		k.solver.Add(clause...)
	}
}
