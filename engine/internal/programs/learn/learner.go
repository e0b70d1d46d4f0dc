package learn

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A Cost counts what has been done to a program.
type Cost struct {
	Inputs, Resets atomic.Int64
	// Walks counts the random walks, and Walked the part of Inputs that they have sent.
	Walks, Walked atomic.Int64
}

// Options are the settings of a [Learner].
type Options struct {
	// Name is what progress reports call the product.
	Name        string
	ExtraStates int
	// Hurried says that the sessions assume silence where nothing else is allowed.
	Hurried bool
	// References are machines that the program is likely to agree with, the likeliest first.
	References []*Machine
	// RepeatsFaults says that the first is of the same product, so that its faults are expected too.
	RepeatsFaults bool
	// Tested has the products whose behaviour is old.
	Tested []*Spec
	// Traces have their inputs sent first.
	Traces []models.Trace
	Walks  Walks
	// MaxAnswers, unless it is 0, is how many different answers an input may get.
	MaxAnswers int
	Cost       *Cost
	// Internal is wrapped by the error for a mistake of the learner's.
	Internal error
}

// A Learner learns one product. After an error, only [Learner.Machine] may be called.
type Learner struct {
	Options
	ctx  context.Context
	spec *Spec
	jobs []*job

	// mutex guards tree, variety and confirmed while jobs run side by side.
	mutex   sync.Mutex
	tree    tree
	variety *variety
	basis   *basis
	// current is the latest hypothesis, or nil.
	current *Machine
	// isFinal says that it has passed its last test and its walks.
	isFinal bool
	// random draws the walks.
	random *rand.Rand

	// These are for warnings. wasMute and hasPrinted are each true of some run.
	unfinished          atomic.Pointer[string]
	wasMute, hasPrinted atomic.Bool

	// startsSilent says that the greeting in the tree is empty.
	startsSilent atomic.Bool
	// These are for a hurry. Silence is waited for in the answers that start at waitAt. The confirmed
	// violations have been seen patiently. saysFarewell says that the program prints when its input ends.
	waitAt       map[*place]bool
	confirmed    map[violation]bool
	saysFarewell atomic.Bool
}

// New returns a learner that has no sessions yet.
func New(ctx context.Context, spec *Spec, options Options) *Learner {
	return &Learner{
		Options:   options,
		ctx:       ctx,
		spec:      spec,
		variety:   newVariety(),
		basis:     newBasis(),
		random:    rand.New(rand.NewPCG(options.Walks.Seed, 0)),
		waitAt:    map[*place]bool{},
		confirmed: map[violation]bool{},
	}
}

// Use gives the learner a session for each job, in place of those that it had.
func (l *Learner) Use(sessions []session.Session) {
	l.jobs = nil
	for _, s := range sessions {
		l.jobs = append(l.jobs, &job{Learner: l, session: s})
	}
}

// Machine returns what has been learned. Unless [Learner.Learn] has just succeeded, that is only the
// best hypothesis so far, which may lack steps.
func (l *Learner) Machine() *Machine {
	if len(l.basis.nodes) > 0 && (l.current == nil || len(l.basis.nodes) > l.current.States()) {
		return l.hypothesis().minimal()
	}
	if l.current == nil {
		return &Machine{vocabulary: l.spec.vocabulary, greeting: silence}
	}
	return l.current
}

// Learn goes on until a hypothesis passes its conformance test and its walks. The error is a [*Crash], wraps
// [ErrUnlearnable], or is that of a session or of the context.
func (l *Learner) Learn() error {
	for {
		err := halt.Try(func() {
			if !l.isFinal {
				l.learn()
				l.isFinal = true
			}
			for _, j := range l.jobs {
				j.endAll()
			}
		})
		if !l.startsAgain(err) {
			return err
		}
	}
}

// startsAgain forgets all that has been seen if the error says that it cannot be relied on.
func (l *Learner) startsAgain(err error) bool {
	hurry, wasHurried := errors.AsType[*hurryError](err)
	if wasHurried {
		l.waitAt[hurry.at] = true
		l.tree = nil
		l.variety = newVariety()
		l.basis = newBasis()
		l.isFinal = false
		l.startsSilent.Store(false)
	}
	return wasHurried
}

func (l *Learner) learn() {
	if l.current == nil {
		l.current = l.guess()
	}
	for _, trace := range l.Traces {
		l.ask(l.spec.vocabulary.word(trace))
	}
	if len(l.basis.nodes) == 0 {
		if l.isConsistent() && l.passesLastTest() && l.passesWalks() {
			return
		}
		l.rebuild(l.current)
	}
	for {
		l.current = l.refined()
		// The test for no extra states is much shorter, is mostly part of the last one, and finds most errors.
		if (l.ExtraStates == 0 || l.passesShortTest()) && l.passesLastTest() && l.passesWalks() {
			return
		}
	}
}

// isConsistent reports whether the hypothesis agrees with the tree.
func (l *Learner) isConsistent() bool {
	return len(l.tree) == 0 || l.tree.counterexample(l.current) == noNode
}

func (l *Learner) passesShortTest() bool {
	runs, _ := conformanceTest(l.ctx, l.current, l.tree, 0, nil)
	return l.passes(&batch{hypothesis: l.current, runs: runs})
}

func (l *Learner) passesLastTest() bool {
	l.progress(lastTest, 0)
	runs, probing := conformanceTest(l.ctx, l.current, l.tree, l.ExtraStates, l.probes(l.current))
	// Runs that were planned together try much the same, so an error is found sooner if they are mixed.
	rest := runs[probing:]
	rand.New(rand.NewPCG(0, 0)).Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
	// The empty word asks for the greeting, which any other run shows too.
	return l.passes(&batch{hypothesis: l.current, runs: append(runs, Word{}), kind: lastTest})
}

// Confirm runs the inputs of a trace, and reports whether the program answers as the machine does. If
// not, learning has to go on. With afresh, they are sent patiently, and even if the answers are known.
func (l *Learner) Confirm(trace models.Trace, afresh bool) (bool, error) {
	word := l.spec.vocabulary.word(trace)
	err := halt.Try(func() {
		if afresh {
			l.jobs[0].record(query{word: word, patient: true})
		}
		l.ask(word)
	})
	if l.startsAgain(err) {
		return false, nil
	}
	agrees := err == nil && l.tree.disagreement(l.current, word) == noNode
	l.isFinal = l.isFinal && agrees
	return agrees, err
}

// Transcript returns the end of what was really sent and printed in the run of the latest [Learner.Confirm], if that
// was afresh.
func (l *Learner) Transcript() []session.Line {
	lines, _ := l.jobs[0].session.Transcript().Lines()
	return lines
}

// progress reports the states, the queries, and the share of the last test or of the walks that is done.
func (l *Learner) progress(kind batchKind, done float64) {
	if !halt.WantsProgress(l.ctx) {
		return
	}
	states := len(l.basis.nodes)
	if l.current != nil {
		states = max(states, l.current.States())
	}
	stage := fmt.Sprintf("learning %s: %d states, %d queries", l.Name, states, l.Cost.Resets.Load())
	switch {
	case kind == walking:
		stage += ", walks"
	case done > 0:
		stage += ", last test"
	}
	halt.Progress(l.ctx, stage, done)
}
