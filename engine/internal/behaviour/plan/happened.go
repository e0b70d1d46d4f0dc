package plan

import (
	"spinal/engine/internal/behaviour/explore"
	"spinal/engine/internal/behaviour/system"
)

// A Record says which transitions of a product have happened in some traces. All of a written transition must
// have: after ?go !x, the row "?go !x !y" has not.
//
// A row goes through states of its own, so its last move shows that the others were made. That move may be a tau,
// as in "?go !x !hidden". Nothing shows when it is made, so it counts as soon as it can be.
type Record struct {
	product *Projection
	// shown marks the transitions of which some action was seen, and ended those that came to their end.
	shown, ended []bool
	// noted has what has been recorded already. A long run takes the same steps again and again.
	noted map[kernelStep]bool
}

type kernelStep struct {
	from   system.Kernel
	action system.Action
}

// NewRecord returns a record of no trace.
func (s *Projection) NewRecord() *Record {
	return &Record{product: s, shown: s.Marks(), ended: s.Marks(), noted: map[kernelStep]bool{}}
}

// Has reports whether all of a transition has happened.
func (r *Record) Has(transition int32) bool { return r.shown[transition] && r.ended[transition] }

// Add records a trace, as far as it is one of the product.
func (r *Record) Add(trace []system.Action) {
	r.product.along(r.product.Start(), trace, func(x system.Kernel, action system.Action) {
		if step := (kernelStep{x, action}); !r.noted[step] {
			r.note(step)
			r.note(kernelStep{r.product.Next(x, action), system.Tau})
		}
	})
}

func (r *Record) note(step kernelStep) {
	if r.noted[step] {
		return
	}
	r.noted[step] = true
	r.visitMoves(step, func(transition int32, isLast bool) {
		r.shown[transition] = r.shown[transition] || step.action != system.Tau
		r.ended[transition] = r.ended[transition] || isLast
	})
}

// visitMoves calls visit with each transition that may take part in a step, and whether that is its last action.
func (r *Record) visitMoves(step kernelStep, visit func(transition int32, isLast bool)) {
	p := r.product.parts
	if p == nil {
		for _, transition := range r.product.taking(step.from, step.action) {
			visit(transition, true)
		}
		return
	}
	for _, state := range r.product.States(step.from, system.Everyone) {
		p.whole.Steps(state, p.has, func(s explore.Step) {
			if s.Action != step.action {
				return
			}
			for _, move := range s.Moves {
				visit(int32(move.Rule), int(move.Position) == len(p.Rules[move.Rule].Actions)-1)
			}
		})
	}
}
