package bench

import (
	"bytes"
	"fmt"
	"math/rand/v2"

	"spinal/models"
	"spinal/models/examples"
	"spinal/models/format"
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
	return &Case{
		Spec:    readLift("lift.iofts", floors),
		Correct: readLift("lift-correct.iofts", floors),
		Faulty:  readLift("lift-latent.iofts", floors),
		Tested:  models.Product{"collect", "hold", "scale"},
		Failing: models.And(models.Selected("fire"), models.Selected("hold")),
	}
}

// readLift reads one of the examples, with the given number of floors.
func readLift(name string, floors int) (b *models.Behaviour) {
	text, err := examples.Files.ReadFile(name)
	if err == nil {
		reader := format.Reader{Constants: map[string]int{"floors": floors}}
		_, b, err = reader.ModelFrom(name, bytes.NewReader(text))
	}
	if err != nil {
		panic(fmt.Sprint("bench: the lift does not read: ", err))
	}
	return b
}
