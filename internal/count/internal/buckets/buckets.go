// Package buckets counts the solutions of a narrow formula by bucket elimination (Dechter, 1999), counts them for each
// variable, and draws them.
//
// Eliminating a variable multiplies the tables that have it, and adds the two halves of the product. That takes a
// feature model's thousands of variables with few neighbours in a moment, and leaves a core of some dozens, whose
// tables would have billions of entries. The core is divided into cases (Larrosa and Dechter, 2003). In a case many
// tables no longer depend on some of their variables: without PCI, no PCI driver ties the network to the sound cards.
// So each case gets an order of its own, and the variable to divide on is the one whose two cases are the cheapest.
package buckets

import (
	"context"
	"errors"
	"math/big"

	"spinal/sat"
)

// ErrMemory says that the tables would not fit.
var ErrMemory = errors.New("the tables would not fit into the memory")

// MaxLength is the most literals that a clause or group may have, since each becomes a table.
const MaxLength = 4

// LeastShares is between how many cores the memory is taken to be shared even if there is one, so that one and two
// cores do the same work.
const LeastShares = 2

// A Formula is clauses, and groups of literals of which at most one is true. None has a variable twice.
type Formula struct {
	// Clauses also says how many variables there are.
	Clauses, Groups *sat.CNF
	// Order has every variable, in a good order to eliminate them.
	Order []sat.Var
	// Cells is about how many entries the tables of that order have.
	Cells float64
}

// Options are the settings of a count.
type Options struct {
	// Bytes is about how much memory the tables of one core may take.
	Bytes int
	Cores int
	// Progress may be nil. It is told the share of the work that is done, by one goroutine at a time.
	Progress func(done float64)
	// Spend may be nil. It is told of each piece of work, in about nanoseconds, from any goroutine. Its error ends the
	// work. The sum is the same in every run.
	Spend func(work int) error
	Tuning
}

// A Tuning has the guesses that change no answer. Tests make them tiny.
type Tuning struct {
	// OuterWidth is the most neighbours with which a variable is ever eliminated before there are cases.
	// Marks keep cases from simplifying, so with them it is MarkedExtra more.
	OuterWidth, MarkedExtra int
	// SmallCase is the work, in about nanoseconds, up to which a case is not worth dividing.
	SmallCase float64
	// Largest is the most entries that a table of a case may have, whatever the memory allows.
	Largest float64
}

// DefaultTuning suits formulas from Kconfig.
var DefaultTuning = Tuning{OuterWidth: 15, MarkedExtra: 4, SmallCase: 2e6, Largest: 1 << 22}

// Count returns the number of solutions. The error is the cause of ctx, [ErrMemory], or that of [Options.Spend].
func Count(ctx context.Context, f Formula, options Options) (*big.Int, error) {
	s, err := newSearch(ctx, f, newPool(0), options, exactly)
	if err != nil {
		return nil, err
	}
	root, err := s.sum(s.core, nil, 1)
	if err != nil {
		return nil, err
	}
	return root.count, nil
}

// PerVariable is [Count], and also returns in how many solutions each of the first vars variables is true.
func PerVariable(ctx context.Context, f Formula, vars int, options Options) (*big.Int, []big.Int, error) {
	s, err := newSearch(ctx, f, newPool(vars), options, withDerivatives)
	if err != nil {
		return nil, nil, err
	}
	root, err := s.sum(s.core, big.NewInt(1), 1)
	if err != nil {
		return nil, nil, err
	}
	counts, err := s.pool.perVariable(ctx, s.derivatives())
	return root.count, counts, err
}
