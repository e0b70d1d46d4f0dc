package bench

import (
	_ "embed" // for the templates
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"text/template"

	"spinal/models"
)

// In the lift every component depends on every other, so no part of it can be checked alone. Its features
// are the same at each size, which is its number of floors.
//
// The correct implementation only narrows the specification's choice of the next floor. Its state is a
// function of the specification's, so cutting the loops out of a trace leads to the same one: it is orthogonal.
//
// The faulty one behaves otherwise only in a product with both hold and fire. Each of those has the trace
//
//	?call(0) !bound_for(0) !opened(0) ?timer ?hold !reopened ?timer !closed
//	?call(1) !bound_for(1) !reached(1) ?smoke !opened(1)
//
// whose last output is wrong, since the car should go down. The tested product has the trace up to ?smoke.
// Opening the doors again leads back to the state after !opened(0), so no spine does it, and after no spine
// does the car open upstairs. Other traces do it without a cycle, with a call in between. So the loop cannot
// just be dropped from the graph, which is what makes orthogonality hard here.

const (
	// Each floor multiplies the states by six for its requests, and by a little more for the car.
	quickFloors = 3
	maxFloors   = 7
)

var (
	//go:embed lift_spec.tmpl
	liftSpec string
	//go:embed lift_impl.tmpl
	liftImpl string
)

func liftFamily() Family {
	return Family{
		Name:      "lift",
		About:     "components that all depend on one another; the size is the number of floors, not of features",
		MaxSize:   maxFloors,
		QuickSize: quickFloors,
		generate:  func(floors int, _ *rand.Rand) *Case { return liftCase(floors) },
	}
}

func liftCase(floors int) *Case {
	spec, correct, latent := liftTexts(floors)
	return &Case{
		Spec:    readGenerated(spec),
		Correct: readGenerated(correct),
		Faulty:  readGenerated(latent),
		Tested:  models.Product{"collect", "hold", "scale"},
		Failing: models.And(models.Selected("fire"), models.Selected("hold")),
	}
}

// liftTexts returns the specification and the two implementations as .iofts files.
func liftTexts(floors int) (spec, correct, latent string) {
	right := lift{Top: floors - 1}
	for floor := range floors {
		right.Floors = append(right.Floors, floor)
	}
	faulty := right
	faulty.IsLatent = true
	return right.fill(liftSpec), right.fill(liftImpl), faulty.fill(liftImpl)
}

// A lift is what the templates are filled with.
type lift struct {
	Floors   []int
	Top      int
	IsLatent bool
}

// Above returns the floors above one.
func (l lift) Above(floor int) []int { return l.Floors[floor+1:] }

// UpTo returns a floor and those below it.
func (l lift) UpTo(floor int) []int { return l.Floors[:floor+1] }

// Others returns all floors but one.
func (l lift) Others(floor int) []int { return slices.Concat(l.Floors[:floor], l.Above(floor)) }

func (l lift) fill(text string) string {
	var filled strings.Builder
	t := template.Must(template.New("lift").Funcs(template.FuncMap{"each": each}).Parse(text))
	if err := t.Execute(&filled, l); err != nil {
		panic(fmt.Sprint("bench: a template of the lift is wrong: ", err))
	}
	return filled.String()
}

// each joins a copy of the pattern for each floor, in which # stands for its number.
func each(pattern, separator string, floors []int) string {
	var copies []string
	for _, floor := range floors {
		copies = append(copies, strings.ReplaceAll(pattern, "#", fmt.Sprint(floor)))
	}
	return strings.Join(copies, separator)
}
