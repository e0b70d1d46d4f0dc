package engine_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func ExampleDiffBehaviour() {
	read := func(text string) *models.Behaviour {
		_, b, err := new(format.Reader).ModelFrom("bell.iofts", strings.NewReader(text))
		if err != nil {
			log.Fatal(err)
		}
		return b
	}
	const bell = "features loud\ninitial s\ns -> s : ?press !ring\n"
	edit, err := engine.DiffBehaviour(context.Background(), read(bell), read(bell+"s -> s : ?hit !clang [loud]"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("changed for", edit.Changed, "by", edit.Example.Trace)
	// Output:
	// changed for loud by ?hit
}
