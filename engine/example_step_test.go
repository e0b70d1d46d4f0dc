package engine_test

import (
	"context"
	"fmt"
	"log"

	"spinal/engine"
	"spinal/models/format"
)

func ExampleStepper() {
	ctx := context.Background()
	var reader format.Reader
	vending, err := reader.Behaviour("../models/examples/vending.iofts")
	if err != nil {
		log.Fatal(err)
	}
	stepper, err := engine.NewStepper(ctx, vending, engine.Scope{})
	if err != nil {
		log.Fatal(err)
	}
	trace, err := format.ParseTrace("?start ?cancel", "trace")
	if err != nil {
		log.Fatal(err)
	}
	place, err := stepper.After(ctx, trace)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(place.Trace, "leads", place.Products, "to", place.States[0].Name)
	for _, next := range place.Next {
		fmt.Println(next.Action, "for", next.Products)
	}
	if place.Stuck != nil {
		fmt.Println(place.Stuck.Action, "for none")
	}
	// Output:
	// ?start leads free to choose
	// ?soda for soda & free
	// ?tea for tea & free
	// delta for free
	// ?cancel for none
}
