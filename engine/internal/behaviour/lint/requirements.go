package lint

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reference"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/internal/network"
	"spinal/models"
)

const (
	// firstTurn is the work that requirements and the check of the ranges do at first, before each doubles its total.
	firstTurn = 1 << 10
	// headStart is the work that a requirement may do before the search for mistakes begins: some tenths of a second.
	headStart = 1 << 21
)

// alongside returns the mistakes together with the verdicts on the requirements. Either may be too hard to finish,
// so the easy requirements come first and the hard ones last.
func alongside(s *sets.Space, required *reach.Requirements, checkRanges func(), mistakes func() Findings) Findings {
	f := Findings{IsUnfinished: true, AreRangesInDoubt: true}
	err := halt.Try(func() {
		takeTurns(s, required, checkRanges)
		f.AreRangesInDoubt = false
		required.Advance(headStart)
		f = mistakes()
		required.Finish()
	})
	_, isBadInput := errors.AsType[*models.Error](err)
	if isBadInput || len(required.Verdicts) == 0 || s.Context.Err() == nil {
		halt.Check(err)
	}
	f.Requirements = required.Verdicts
	f.Stopped = err
	if f.AreRangesInDoubt {
		for i, v := range f.Requirements {
			f.Requirements[i] = reach.Verdict{Certain: v.Certain, Possible: bdd.All, Witness: v.Witness}
		}
	}
	return f
}

// takeTurns checks the ranges, and meanwhile looks for violations. That check may have to explore everything, and
// must not hide one that is near.
func takeTurns(s *sets.Space, required *reach.Requirements, checkRanges func()) {
	if len(required.Verdicts) == 0 {
		checkRanges()
		return
	}
	ranges := s.Pace.Start(checkRanges)
	defer ranges.Stop()
	for turn := firstTurn; !ranges.IsOver; turn *= 2 {
		required.Advance(turn)
		ranges.Advance(turn, math.MaxInt/2) // so that it never pauses in the middle of a step
	}
}

// A Violation is a witness in the user's words.
type Violation struct {
	Trace models.Trace
	// Run has the written transitions. In a network they and the State are those of the witness's part.
	Run   []models.Transition
	State []models.Binding
}

// Confirmed spells the witness against the requirement of b with the given index. It abandons the work with an
// internal error unless the plain interpreter can replay it on the whole model.
func Confirmed(s *sets.Space, alphabet *system.Alphabet, b *models.Behaviour, index int, w *reach.Witness) Violation {
	var steps []models.Action
	for _, t := range w.Run {
		steps = append(steps, alphabet.Actions[t.Action])
	}
	isTau := func(a models.Action) bool { return a.Kind == models.Silent }
	v := Violation{Trace: slices.DeleteFunc(append(models.Trace{}, steps...), isTau)}
	var silent []network.ComponentID
	if w.Part != nil {
		silent = w.Part.Components
	}
	err := errors.New("its product is not valid")
	if reference.IsValid(s.Model, w.Product.Selected) {
		product := reference.One(s.Model, w.Product.Selected)
		err = reference.New(s.Context, b).Project(product).Violates(index, steps, silent)
	}
	if err != nil {
		halt.Check(fmt.Errorf("%w: the violation %s of line %d does not replay: %w",
			halt.ErrInternal, v.Trace, b.Requirements[index].Position.Line, err))
	}
	if w.Part == nil {
		v.Run = w.Flat.SpellRun(w.Run)
		return v
	}
	v.Run = w.Part.Written(w.Run, func(guard bdd.Set) bool { return s.Has(guard, w.Product.Valuation) })
	v.State = w.Part.Describe(w.End)
	return v
}
