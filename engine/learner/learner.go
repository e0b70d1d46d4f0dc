// Package learner finds out what a real program does, so that it can be checked without a model of it.
//
// The program must be deterministic, and fall silent after each input. It gets only the inputs that
// its specification offers, and is not followed past an observation that the specification forbids.
// Models and verdicts are about the program cut down in this way. They hold if that has at most
// [Options.ExtraStates] more stable states than the model.
//
// [Learn] returns the model. [Check] and [CheckPlan] also decide on it whether the spinal suite can be trusted.
// [Discover] needs no specification, and makes a first one.
package learner

import (
	"context"
	"errors"

	"spinal/engine"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/learn"
	"spinal/engine/runner"
	"spinal/models"
)

// ErrUnlearnable is wrapped by the error for a program that is not deterministic, or does not fall silent.
var ErrUnlearnable = learn.ErrUnlearnable

// ErrManyAnswers is wrapped as well if an input has had more than [Options.MaxAnswers].
var ErrManyAnswers = learn.ErrManyAnswers

// ErrNoInputs says that [Discover] has nothing to send.
var ErrNoInputs = errors.New("there is neither a specification nor a list of inputs")

// NoWalks is the value of [Options.Walks] for none.
const NoWalks = -1

// Options say what to learn, and how thoroughly.
type Options struct {
	// Products are learned in this order. Each stands for the least valid product with its features.
	// By default they are those of a plan for what Tested leaves, or if it leaves nothing, for everything.
	Products []models.Product
	// Where holds constraints that the products must satisfy.
	Where []models.Constraint
	// Tested lists the products that have been tested already. Hidden states are looked for first
	// between their behaviour and what is new.
	Tested []models.Product
	// ExtraStates is how many more stable states than its model a program is assumed to have at most.
	// Each multiplies the cost by about the number of inputs. The command line's default is 1.
	ExtraStates int
	// From, if it is not nil, is an earlier result, finished or not, that the program is likely to agree with.
	From *models.Behaviour
	// Jobs is how many copies of the program run side by side, by default one.
	Jobs int

	// Walks is the number of random walks that a product's model has to pass before it is final, or [NoWalks]. They
	// grow longer, and find many states that ExtraStates leaves out. By default they go on for 1,000 inputs, or 5 s.
	Walks int
	// Seed chooses the walks.
	Seed uint64
	// Traces have their inputs sent to each product, as far as those are offered. The model has the answers.
	Traces []Trace

	// Inputs are the names of the inputs for [Discover], in place of those of a harness.
	Inputs []string
	// MaxAnswers is how many different answers [Discover] lets one input get, by default [DefaultMaxAnswers]. That ends
	// the learning of a counter, which has no finite model.
	MaxAnswers int
}

// A Result is what has been learned, and what that has cost.
type Result struct {
	// Model has guards, a constraint that leaves just the products, and its assumption in Learned.
	Model *models.Behaviour
	// Products has those of the model: the ones that were begun, and any others that [Options.From] has.
	Products []Product
	// InputsSent and Resets count what was done to the program, replays included.
	InputsSent, Resets int
	// Walks counts the random walks, and InputsWalked the part of InputsSent that they took.
	Walks, InputsWalked int
	// Transcripts has, for each witness of a check, the last 200 lines that were really sent and printed in its replay.
	Transcripts map[*engine.Witness][]runner.TranscriptLine
}

// A Product is one that has been learned.
type Product struct {
	// Features is the product as it was given.
	Features models.Product
	// Selected has every feature of the valid product that it stands for.
	Selected models.Product
	// States counts its stable states, leaving out that after a forbidden observation.
	States int
	// Mute says that its process has printed nothing at all. It may need a terminal.
	Mute bool
	// Unfinished is the start of the first text that it left without a line end, and that was taken for no output.
	Unfinished string
}

// A Crash is the error for a program that crashed, hung, or broke its protocol. It is a failure of the
// program, whatever the specification says.
type Crash struct {
	Product models.Product
	// Trace is what had happened since the program was started.
	Trace  models.Trace
	Reason string
	// Stderr is the end of the program's standard error.
	Stderr string
	// Transcript has the last 200 lines that were really sent and printed.
	Transcript []runner.TranscriptLine
}

func (c *Crash) Error() string { return c.Reason }

// Learn returns a model of what a program does in some products of its specification.
//
// If ctx ends once learning has begun, or the error is a [*Crash], Learn also returns what it has, with
// a model that is marked as unfinished. No process that it started is left when it returns.
func Learn(ctx context.Context, spec *models.Behaviour, target runner.Target, options Options) (_ *Result, err error) {
	defer halt.Catch(&err)
	return learnerOf(ctx, spec, target, options).learnAll()
}

// learnAll is [Learn] for any source of sessions.
func (l *lineLearner) learnAll() (*Result, error) {
	return l.result(halt.Try(func() {
		defer l.close()
		for _, p := range l.products {
			l.begin(p, l.before(p))
			l.learn(p)
		}
	}))
}
