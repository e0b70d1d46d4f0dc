package format_test

import (
	"fmt"
	"log"

	"spinal/models/format"
)

func ExampleReader() {
	var reader format.Reader
	cruise, err := reader.Behaviour("../examples/cruise.iofts")
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range cruise.Transitions[:2] {
		fmt.Println(cruise.States[t.From], t.Action, cruise.States[t.To], "if", t.Guard)
	}
	// Output:
	// s0 ?on s1 if cc
	// s1 ?off s0 if cc
}
