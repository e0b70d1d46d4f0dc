package reference

import (
	"context"
	"errors"
	"math/rand/v2"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Check is one of the things that a [Trial] can refute.
type Check uint8

// The four checks, and that the implementation lacks no input.
const (
	Old Check = iota
	Spinal
	Orthogonal
	Full
	Inputs
)

// A Finding is a trace that shows a check to fail.
type Finding struct {
	Check Check
	// Product has every feature of a valid product in scope. It is nil for a merged check.
	Product models.Product
	Trace   models.Trace
	// NewAt is the index of the new action, for Orthogonal.
	NewAt int
}

// A Trial looks for violations of the checks by random walks. It proves nothing where it finds nothing, but
// whatever it finds is so. It is the same on every run, since it counts its work and never looks at a clock.
type Trial struct {
	Spec, Impl *models.Behaviour
	// Scope has the products. ImplScope has those that a merged check projects the implementation on.
	Scope, ImplScope Scope
	// Tested has the tested products, of which only the guarding features matter. Without any, only Full and
	// Inputs can be refuted.
	Tested           []models.Product
	Complete, Merged bool
	// Effort bounds the work of the walks. A unit takes 20 to 50 ns, and there must be at least one.
	Effort int
	Seed   uint64
}

// If its effort lasts, a trial takes walksPerProduct walks on a product for each of the shares. So that it comes
// to several products anyway, it begins no further walk on one that has had half of the effort that was left.
const walksPerProduct = 16

// shares says how many of the guarding features each product should have. A fault often needs two features to
// meet, which is likely if there are many. If there are few, a walk has few places to go, and gets further.
var shares = [...]float64{1, 0.5, 0.75, 0.25, 0.9, 0.5, 0.75, 0.1, 0.5, 0.9, 0.25, 0.5}

// Run returns the findings, at most one for each product and check.
func (t Trial) Run() []Finding {
	m := &meter{ctx: context.Background(), limit: t.Effort}
	spec, impl := newModel(m, t.Spec), newModel(m, t.Impl)
	var findings []Finding
	err := halt.Try(func() {
		t.walk(spec, impl, func(f Finding) { findings = append(findings, f) })
	})
	if !errors.Is(err, errSpent) {
		halt.Check(err)
	}
	if spec.hasLeftOut() || impl.hasLeftOut() {
		return nil // the models have a mistake, which leaves open what their traces are
	}
	return findings
}

func (t Trial) walk(spec, impl *Model, found func(Finding)) {
	rng := rand.New(rand.NewPCG(t.Seed, 0))
	features := t.Scope.Model
	var tested []*Projection
	for _, product := range t.Tested {
		spec.meter.spend(len(product))
		tested = append(tested, spec.Project(One(features, product)))
	}
	focuser := newFocuser(t.Spec, t.Impl, tested)
	walkerOf := func(ofSpec, ofImpl Products, found func(Finding)) *walker {
		s := &Setting{Spec: spec.Project(ofSpec), Impl: impl.Project(ofImpl), Tested: tested}
		if t.Complete {
			s.Impl = s.Impl.Completed(spec)
		}
		return &walker{Setting: s, rng: rng, focuser: focuser, found: found}
	}
	if t.Merged {
		w := walkerOf(t.Scope.merged(spec.meter), t.ImplScope.merged(impl.meter), found)
		for range walksPerProduct * len(shares) {
			w.walk()
		}
		return
	}

	sampler := newSampler(spec.meter, t.Scope)
	for _, share := range shares {
		selected := sampler.draw(rng, share)
		product := Products{selected: byName(features, selected)}
		w := walkerOf(product, product, func(f Finding) {
			f.Product = names(features, selected)
			found(f)
		})
		enough := (spec.meter.spent + t.Effort) / 2
		for i := 0; i < walksPerProduct && spec.meter.spent <= enough; i++ {
			w.walk()
		}
	}
}
