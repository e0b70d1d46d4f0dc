package decide

import (
	"cmp"
	"errors"
	"slices"

	"spinal/engine/internal/behaviour/reference"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

// A replayer holds witnesses to the plain definitions, on the whole models, however they were found. It
// belongs to the goroutine that owns the BDDs, which a merged check needs for its guards.
type replayer struct {
	question Question
	// These are nil until there is a witness.
	spec, impl *reference.Model
	tested     []*reference.Projection
}

func newReplayer(question Question) *replayer { return &replayer{question: question} }

// confirm abandons the work with an internal error unless a witness shows that a property fails. It reads the
// Product, Trace, NewAt and Spines of the witness, and fills in Allowed and IsOfSpec.
func (r *replayer) confirm(p Property, w *Witness) {
	if err := r.replay(p, w); err != nil {
		failInternally("the witness %s does not replay: %w", w.Trace, err)
	}
}

// replay is like confirm, but returns what is wrong with the witness.
func (r *replayer) replay(p Property, w *Witness) error {
	if !r.question.Merged && !reference.IsValid(r.question.Space.Model, w.Product) {
		return errors.New("its product is not valid")
	}
	s := r.setting(w.Product)
	lacking := s.Spec
	var err error
	switch p {
	case Old:
		err = s.Old(w.Trace)
	case Spinal:
		err = s.Spinal(w.Trace)
	case Orthogonal:
		err = s.Orthogonal(w.Trace, w.NewAt, w.Spines)
	case Full:
		err = s.Full(w.Trace)
	case Inputs:
		err = s.Blocked(w.Trace)
	case Same:
		w.IsOfSpec, err = s.Different(w.Trace)
		if w.IsOfSpec {
			lacking = s.Impl
		}
	}
	if err == nil {
		w.Allowed = r.inAlphabetOrder(lacking.Observations(w.Trace[:len(w.Trace)-1]))
	}
	return err
}

// setting returns the systems of one product, or for a merged check those of all.
func (r *replayer) setting(product models.Product) *reference.Setting {
	q := r.question
	if r.spec == nil {
		r.spec = reference.New(q.Space.Context, q.Spec)
		r.impl = reference.New(q.Space.Context, q.Impl)
		for _, tested := range q.Tested {
			r.tested = append(r.tested, r.spec.Project(reference.One(q.Space.Model, q.Space.Selected(tested))))
		}
	}
	ofSpec := reference.One(q.Space.Model, product)
	ofImpl := ofSpec
	if q.Merged {
		ofSpec = allOf(q.Space)
		ofImpl = allOf(q.ImplSpace)
	}
	s := &reference.Setting{Spec: r.spec.Project(ofSpec), Impl: r.impl.Project(ofImpl), Tested: r.tested}
	if q.Complete {
		s.Impl = s.Impl.Completed(r.spec)
	}
	return s
}

func allOf(space *sets.Space) reference.Products {
	return reference.Merged(func(f *models.Formula) bool { return space.Possible(space.Of(f)) })
}

// inAlphabetOrder sorts actions as the models first have them, after delta.
func (r *replayer) inAlphabetOrder(actions []models.Action) []models.Action {
	slices.SortFunc(actions, func(a, b models.Action) int {
		first, _ := r.question.Line.Alphabet.Find(a)
		second, _ := r.question.Line.Alphabet.Find(b)
		return cmp.Compare(first, second)
	})
	return actions
}
