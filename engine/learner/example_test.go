package learner_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"spinal/engine"
	"spinal/engine/learner"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/examples"
	"spinal/models/format"
)

// This kettle forgets its child lock once it has kept water warm. There is no model of that, only the program.
func ExampleCheck() {
	dir, err := os.MkdirTemp("", "kettle")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	err = os.CopyFS(dir, examples.Files)
	if err != nil {
		panic(err)
	}

	var reader format.Reader
	kettle, err := reader.Behaviour(filepath.Join(dir, "kettle.iofts"))
	if err != nil {
		panic(err)
	}
	target, err := runner.ReadHarness(&reader, filepath.Join(dir, "kettle-latent.toml"), kettle)
	if err != nil {
		panic(err)
	}
	options := learner.Options{
		Products:    []models.Product{{"warm", "lock"}},
		Tested:      []models.Product{{"warm"}},
		ExtraStates: 1,
	}
	_, report, err := learner.Check(context.Background(), kettle, target, options)
	if err != nil {
		panic(err)
	}
	fmt.Println("spinal", report.Verdicts[engine.Spinal].Outcome)
	orthogonal := report.Verdicts[engine.Orthogonal]
	fmt.Println("orthogonal", orthogonal.Outcome)
	if orthogonal.Outcome == engine.Fails {
		fmt.Println(orthogonal.Witness.Trace)
	}
	// Output:
	// spinal holds
	// orthogonal fails
	// ?keep !warming ?stop !cooling ?lock !locked ?boil !hot
}

// There is no model of this kettle at all, only the names of two buttons.
func ExampleDiscover() {
	dir, err := os.MkdirTemp("", "kettle")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	err = os.CopyFS(dir, examples.Files)
	if err != nil {
		panic(err)
	}

	var builder models.FeatureModelBuilder
	builder.Free("warm", "lock", "cup")
	features, err := builder.Build()
	if err != nil {
		panic(err)
	}
	target, err := runner.ReadHarness(&format.Reader{}, filepath.Join(dir, "kettle.toml"), learner.Blank(features))
	if err != nil {
		panic(err)
	}
	options := learner.Options{Inputs: []string{"boil", "lock"}, Products: []models.Product{{"lock"}}, ExtraStates: 1}
	result, err := learner.Discover(context.Background(), features, target, options)
	if err != nil {
		panic(err)
	}
	text, err := format.Writer{Rows: true}.Behaviour(result.Model, format.IOFTS)
	if err != nil {
		panic(err)
	}
	fmt.Print(string(text))
	// Output:
	// learned extra_states 1
	// features warm, lock, cup
	// constraint !warm & lock & !cup
	// initial s0
	//
	// s0 -> s0 : ?boil !hot
	// s0 -> s1 : ?lock !locked
	//
	// s1 -> s1 : ?boil !beep
	// s1 -> s1 : ?lock
}
