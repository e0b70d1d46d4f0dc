package count

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"spinal/sat"
)

// A recipe is a way to preprocess the formula together with a branching heuristic. All recipes give
// the same count, in very different times, so they are run as a portfolio (Gomes and Selman, 2001).

const (
	// concurrentSearches is how many searches run at a time, and so share the memory.
	concurrentSearches = 2
	// quickSteps is where the quick search is given up, about a second's work.
	quickSteps = 50_000_000
	// earlyGroup is the size from which groups are taken out before anything else is done. They
	// are most of the clauses of some models, but hide their members from elimination.
	earlyGroup = 12
	// narrowWidth is the widest decomposition that is strictly kept to.
	narrowWidth = 40
	// Shrinking takes about as long as these steps of the search, for each literal and each variable.
	shrinkStepsPerLiteral = 25
	shrinkStepsPerVar     = 100
)

// A purpose says what is wanted of a search.
type purpose uint8

const (
	forTotal  purpose = iota // the number of solutions
	forDraws                 // a circuit or cases, and a history that extends their solutions
	forCounts                // the count of each variable
)

// recipes holds what the recipes of one count share. They may run at the same time.
type recipes struct {
	ctx             context.Context
	simplified      formula
	shrunk          func() formula     // computed once, by the first recipe that needs it
	decomposition   func() elimination // of the shrunk formula, and also computed once
	purpose         purpose
	settings        settings
	quickSteps      int
	definitionBytes int // for counting eliminated variables
	progress        func(done float64)
	// forecast, if set, is told from another goroutine about how long the count will still take.
	forecast func(remaining time.Duration)
	// allCores is held by bucket elimination once its end is in sight. The search beside it then waits.
	allCores sync.Mutex
	// summing is closed when bucket elimination starts.
	summing chan struct{}
}

func newRecipes(ctx context.Context, cnf *sat.CNF, options Options, purpose purpose) *recipes {
	// The offsets in the cache and the circuit have 32 bits.
	bytes := int(min(cmp.Or(options.Memory, defaultMemory)/concurrentSearches, math.MaxInt32))
	settings := settingsFor(bytes)
	f := formula{vars: cnf.Vars, clauses: cnf, groups: &sat.CNF{}}
	if len(options.Hidden) > 0 {
		f.hidden = marked(f.vars, options.Hidden)
	}
	if purpose != forTotal {
		f.history = newHistory(f.vars)
		settings.circuitBytes = max(bytes, 1)
	}
	f = simplify(withGroups(f, earlyGroup), identity(f.vars))
	shrunk := sync.OnceValue(func() formula { return shrink(ctx, f, true) })
	return &recipes{
		ctx:             ctx,
		simplified:      f,
		shrunk:          shrunk,
		decomposition:   sync.OnceValue(func() elimination { return decompose(ctx, shrunk()) }),
		purpose:         purpose,
		settings:        settings,
		quickSteps:      quickSteps,
		definitionBytes: bytes,
		progress:        options.Progress,
		summing:         make(chan struct{}),
	}
}

// search runs one search, and works out from it whatever else the purpose needs.
func (r *recipes) search(f formula, bias []int32, settings settings, progress func(float64)) (*result, error) {
	found, err := run(r.ctx, f, bias, settings, progress)
	if err != nil || r.purpose != forCounts {
		return found, err
	}
	if err := found.countVariables(r.ctx, r.definitionBytes); err != nil {
		return nil, err
	}
	return found, nil
}

// quick searches the simplified formula along a tree decomposition, for a limited number of steps.
func (r *recipes) quick() (*result, error) { return r.quickUntil(nil) }

// quickUntilSumming is the quick search, but ends with errOvertaken as soon as bucket elimination starts.
func (r *recipes) quickUntilSumming() (*result, error) { return r.quickUntil(r.summing) }

func (r *recipes) quickUntil(overtaken <-chan struct{}) (*result, error) {
	f := withGroups(r.simplified, minGroup)
	limited := r.settings
	limited.maxSteps = r.quickSteps
	limited.overtaken = overtaken
	return r.search(f, treeBias(r.ctx, f), limited, nil)
}

// guided searches the shrunk formula along a tree decomposition.
func (r *recipes) guided() (*result, error) { return r.guidedFor(r.settings.maxSteps, r.shrinkCost()) }

// briefGuided is the guided search, for a limited number of steps.
func (r *recipes) briefGuided() (*result, error) { return r.guidedFor(r.briefSteps(), r.shrinkCost()) }

func (r *recipes) briefSteps() int { return r.quickSteps / 2 }

// lastGuided is the guided search, at such a cost that it wins only if all else fails.
func (r *recipes) lastGuided() (*result, error) {
	return r.guidedFor(r.settings.maxSteps, math.MaxInt/2)
}

// guidedFor starts again and eliminates no variable, if those that are eliminated cannot be counted.
func (r *recipes) guidedFor(steps, costBefore int) (*result, error) {
	f := r.shrunk()
	later := r.settings
	later.maxSteps = steps
	later.costBefore = costBefore
	found, err := r.search(f, r.decomposition().bias(f.vars, levelBias), later, r.progress)
	if !errors.Is(err, errHardDefinitions) {
		return found, err
	}
	f = shrink(r.ctx, r.simplified, false)
	return r.search(f, treeBias(r.ctx, f), later, r.progress)
}

// shrinkCost estimates the cost of shrinking from the formula alone.
func (r *recipes) shrinkCost() int {
	return shrinkStepsPerLiteral*r.simplified.clauses.Size() + shrinkStepsPerVar*r.simplified.vars
}

// unguided searches the shrunk formula by the occurrences of its variables alone. Where the tree
// decomposition is wide, they are the better guide.
func (r *recipes) unguided() (*result, error) {
	f := r.shrunk()
	later := r.settings
	later.costBefore = r.quickSteps + r.shrinkCost()
	return r.search(f, make([]int32, f.vars), later, nil)
}

// strict searches the shrunk formula, and hardly strays from the decomposition.
func (r *recipes) strict() (*result, error) { return r.strictFor(r.settings.maxSteps) }

// briefStrict is the strict search, for as many steps as the quick one has.
func (r *recipes) briefStrict() (*result, error) { return r.strictFor(r.quickSteps) }

func (r *recipes) strictFor(steps int) (*result, error) {
	f := r.shrunk()
	later := r.settings
	later.maxSteps = steps
	later.costBefore = r.quickSteps + r.shrinkCost()
	return r.search(f, r.decomposition().bias(f.vars, strictLevelBias), later, func(float64) { r.awaitCore() })
}
