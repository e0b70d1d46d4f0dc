// Package learn finds out what a deterministic program does, as far as a specification lets it be driven.
//
// The program is seen as a Mealy machine: its answer to an input is the row of outputs up to its next
// silence. It is cut down by the specification. Only the inputs that are offered are sent, and nothing
// follows a forbidden observation. So each state of a [Machine] belongs to one place of the
// specification, and states of different places are known to differ without any query. To learn without
// a specification is to learn with [Anything], which has one place.
//
// Learning has these steps:
//
//	guess.go   The first hypothesis is what an earlier machine, or else the specification, predicts.
//	suite.go   The conformance test of a hypothesis.
//	walks.go   Random walks, which go deeper. If the hypothesis passes both, learning is over.
//	refine.go  Otherwise L# makes a hypothesis that agrees with all that has been seen, which is tested in turn.
//
// Everything that the program has answered is kept in one observation tree, and is not asked again.
//
// # The guarantee
//
// With k extra states, a machine of n states that passes its test is exact if the cut-down program has
// at most n+k states. The test also tells states of different places apart by their outputs, wherever
// the machine can. If it can for all of them, the machine is also exact when the program itself has at
// most n+k states, however many pairs those make with the places.
package learn
