package decide

import (
	"slices"

	"spinal/bdd"
	"spinal/models"
)

// A rangeCheck makes sure that no product reaches a value out of its range. The searches leave such steps out, so no
// answer is certain until it is done.
type rangeCheck struct {
	*checker
	task   *task // nil until it has begun
	isDone bool
	// isOutdated says that other searches have done some of what the task may be doing.
	isOutdated bool
}

func (r *rangeCheck) next() *task {
	if r.isDone || r.isOutdated {
		r.drop(r.task)
		r.task = nil
		r.isOutdated = false
	}
	if r.task == nil && !r.isDone {
		r.task = r.start(nil, r.check)
	}
	return r.task
}

func (r *rangeCheck) stride() int {
	if r.mayAllBeWell() && r.openIn(r.all()...) != bdd.Empty {
		return unlikely
	}
	return 1
}

// check abandons the work at the first fault: of the specification, of the implementation, or of a tested product.
func (r *rangeCheck) check() {
	for _, s := range []*side{r.spec, r.impl} {
		if s.network != nil {
			s.network.CheckRanges()
		}
	}
	if r.spec.network != nil {
		for _, product := range r.Tested {
			r.spec.network.CheckRangesFor(product)
		}
	}
	r.isDone = true
}

// inDoubt returns the line of a rule that holds up the answer, if nothing else does, or else nil.
func (r *rangeCheck) inDoubt() *models.Position {
	if r.isDone || slices.ContainsFunc(r.inquiries, func(q *inquiry) bool { return q.open != bdd.Empty }) {
		return nil
	}
	for _, s := range []*side{r.spec, r.impl} {
		if s.network == nil {
			continue
		}
		if at := s.network.InDoubt(); at != nil {
			return at
		}
	}
	return nil
}

// learnFrom spares the check what the searches of a setting have explored to the end. Where S and M have the same
// traces, that is every state of both.
func (r *rangeCheck) learnFrom(s *setting) {
	if r.isDone || s.products != bdd.All || r.Merged {
		return
	}
	coversSpec, coversImpl := s.Covers()
	if coversSpec && s.specPart != nil && r.spec.network.NoteExplored(s.specPart) {
		r.isOutdated = true
	}
	if coversImpl && s.implPart != nil && r.impl.network.NoteExplored(s.implPart) {
		r.isOutdated = true
	}
}
