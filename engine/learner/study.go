package learner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"spinal/engine"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/merge"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/engine/internal/halt"
	"spinal/engine/internal/programs/learn"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A study is the learning of some products of one program.
type study struct {
	ctx     context.Context
	spec    *models.Behaviour
	source  session.Source
	options Options

	line     *load.Line
	guarding []models.FeatureID
	// system is that of all products. Its projections are explored under the lock.
	system     *system.System
	lock       sync.Mutex
	completer  *merge.Completer
	vocabulary *learn.Vocabulary
	cost       learn.Cost
	subjects   []*subject

	// One product is open at a time, since their builds may share a folder.
	opened   *subject
	program  session.Program
	sessions []session.Session
}

// A subject is a product to learn.
type subject struct {
	product   models.Product
	selection merge.Selection
	// learner is nil until it is begun.
	learner *learn.Learner
	// replayed has the traces that the program has been seen to answer as its machine does.
	replayed map[string]bool
}

func newStudy(ctx context.Context, spec *models.Behaviour, source session.Source, options Options) *study {
	s := &study{ctx: ctx, spec: spec, source: source, options: options}
	if options.ExtraStates < 0 {
		halt.Check(errors.New("the number of extra states cannot be negative"))
	}
	s.line = load.New(ctx, spec)
	halt.Check(s.line.Model.Check(options.Where...))
	s.guarding = sets.Guarding(s.line.Model, spec)
	s.completer = merge.NewCompleter(ctx, s.line.Model, s.guarding)
	s.vocabulary = learn.NewVocabulary()
	s.system = s.line.System(s.line.Space(s.line.Model), spec)
	// Jobs share the system, so none may abandon an update of it half-way.
	s.system.Space.SetContext(context.WithoutCancel(ctx))
	if options.From != nil && options.From.Network != nil {
		s.options.From = halt.Must(engine.Flatten(ctx, options.From, engine.Scope{}))
	}
	for _, product := range options.Tested {
		s.line.Tested(product)
	}
	for _, product := range s.products() {
		s.subjectFor(product)
	}
	return s
}

// products returns those that were asked for, or else those of a plan.
func (s *study) products() []models.Product {
	if len(s.options.Products) > 0 {
		return s.options.Products
	}
	options := engine.PlanOptions{
		Scope:        engine.Scope{Where: s.options.Where},
		Tested:       s.options.Tested,
		CoverageOnly: true, // only its products are needed
	}
	plan := halt.Must(engine.Plan(s.ctx, s.spec, options))
	if len(plan.Steps) == 0 && len(options.Tested) > 0 {
		options.Tested = nil
		plan = halt.Must(engine.Plan(s.ctx, s.spec, options))
	}
	if len(plan.Steps) == 0 {
		least := merge.NewCompleter(s.ctx, s.line.Model.With(s.options.Where...), s.guarding).Complete(nil)
		return []models.Product{least.Product(s.line.Model)}
	}
	var products []models.Product
	for _, step := range plan.Steps {
		products = append(products, step.Product)
	}
	return products
}

// subjectFor returns the subject that a product stands for, which it adds if it is new.
func (s *study) subjectFor(product models.Product) *subject {
	s.line.Product(product, load.TheProduct)
	selection := s.completer.Complete(product)
	for _, p := range s.subjects {
		if slices.Equal(p.selection, selection) {
			return p
		}
	}
	for _, c := range s.options.Where {
		if !selection.Satisfies(s.line.Model, c.Formula) {
			halt.Check(c.Position.Errorf("the product %q does not satisfy %s", product.String(), c.Formula))
		}
	}
	p := &subject{product: append(models.Product{}, product...), selection: selection, replayed: map[string]bool{}}
	s.subjects = append(s.subjects, p)
	return p
}

// before returns the products whose behaviour is old for a subject. If the options have none, the
// least product takes their place.
func (s *study) before(p *subject) []models.Product {
	before := slices.Clone(s.options.Tested)
	if len(before) == 0 {
		before = append(before, s.completer.Complete(nil).Product(s.line.Model))
	}
	for _, earlier := range s.subjects[:slices.Index(s.subjects, p)] {
		before = append(before, earlier.product)
	}
	return before
}

// begin gives a subject its learner, unless it has one.
func (s *study) begin(p *subject, tested []models.Product) {
	if p.learner != nil {
		return
	}
	options := learn.Options{
		Name:        cmp.Or(p.product.String(), "the program"),
		ExtraStates: s.options.ExtraStates,
		Hurried:     s.source.Hurried(),
		Cost:        &s.cost,
		Internal:    engine.ErrInternal,
	}
	spec := s.specOf(p.product)
	options.References, options.RepeatsFaults = s.references(p)
	for _, product := range tested {
		options.Tested = append(options.Tested, s.specOf(product))
	}
	p.learner = learn.New(s.ctx, spec, options)
}

func (s *study) specOf(product models.Product) *learn.Spec {
	return learn.NewSpec(s.vocabulary, s.system.Of(s.line.Product(product, load.TheProduct)), &s.lock)
}

// references returns the machines of the earlier result and of the products before, nearest first, and
// reports whether the first is of the same product.
func (s *study) references(p *subject) (machines []*learn.Machine, same bool) {
	type reference struct {
		machine  *learn.Machine
		distance int
	}
	var references []reference
	if from := s.options.From; from != nil {
		nearest := s.nearestIn(from, p.selection)
		has := func(guard *models.Formula) bool { return nearest.Satisfies(s.line.Model, guard) }
		machine := learn.Reference(s.vocabulary, from, has)
		references = append(references, reference{machine, nearest.Distance(p.selection)})
	}
	for _, other := range s.begun() {
		references = append(references, reference{other.learner.Machine(), other.selection.Distance(p.selection)})
	}
	slices.SortStableFunc(references, func(a, b reference) int { return a.distance - b.distance })
	for _, r := range references {
		machines = append(machines, r.machine)
	}
	return machines, len(references) > 0 && references[0].distance == 0
}

// nearestIn returns the product of an earlier result that is most like a selection. If that result is
// about other features, the selection has to do.
func (s *study) nearestIn(from *models.Behaviour, selection merge.Selection) merge.Selection {
	if s.line.Model.Check(from.Constraints...) != nil {
		return selection
	}
	if nearest, found := merge.Nearest(s.ctx, s.line.Model.With(from.Constraints...), selection); found {
		return nearest
	}
	return selection
}

func (s *study) begun() []*subject {
	return slices.DeleteFunc(slices.Clone(s.subjects), func(p *subject) bool { return p.learner == nil })
}

// learn goes on with a subject until its machine has passed the last test.
func (s *study) learn(p *subject) {
	s.open(p)
	p.check(p.learner.Learn())
}

// check abandons the work at an error of the subject's learner.
func (p *subject) check(err error) {
	if crash, crashed := errors.AsType[*learn.Crash](err); crashed {
		err = &Crash{Product: p.product, Trace: crash.Trace, Reason: crash.Reason, Stderr: crash.Stderr}
	}
	if errors.Is(err, ErrUnlearnable) && len(p.product) > 0 {
		err = fmt.Errorf("in the product %s, %w", p.product, err)
	}
	halt.Check(err)
}

// open builds a subject, and gives its learner the sessions.
func (s *study) open(p *subject) {
	if s.opened == p {
		return
	}
	s.close()
	s.program = halt.Must(s.source.Prepare(s.ctx, p.product))
	s.opened = p
	for range s.program.Jobs(s.options.Jobs) {
		s.sessions = append(s.sessions, s.program.NewSession())
	}
	p.learner.Use(s.sessions)
}

func (s *study) close() {
	if s.opened == nil {
		return
	}
	for _, each := range s.sessions {
		each.Close()
	}
	s.program.Close()
	s.sessions = nil
	s.opened = nil
}

// model returns the joint model of some subjects that have been begun.
func (s *study) model(subjects ...*subject) *models.Behaviour {
	var parts []merge.Part
	for _, p := range subjects {
		parts = append(parts, merge.Part{Selection: p.selection, Model: p.learner.Machine().Model()})
	}
	return s.join(parts)
}

func (s *study) join(parts []merge.Part) *models.Behaviour {
	model := merge.Join(s.spec.Features, parts, s.guarding...)
	model.FeatureFile = s.spec.FeatureFile
	model.Learned = &models.Learning{ExtraStates: s.options.ExtraStates, Hurried: s.source.Hurried()}
	return model
}

// result returns what has been learned, given the error that the work ended with.
func (s *study) result(err error) (*Result, error) {
	_, crashed := errors.AsType[*Crash](err)
	switch {
	case errors.Is(err, engine.ErrInternal):
		return nil, err
	case err != nil && s.ctx.Err() != nil:
		err = context.Cause(s.ctx) // Ctrl-C may reach the program too, and what it does then says nothing
	case err != nil && !crashed:
		return nil, err
	}
	if len(s.begun()) == 0 {
		return nil, err
	}
	r := &Result{InputsSent: int(s.cost.Inputs.Load()), Resets: int(s.cost.Resets.Load())}
	var parts []merge.Part
	for _, p := range s.subjects {
		machine := s.bestMachine(p, err == nil)
		if machine != nil {
			parts = append(parts, merge.Part{Selection: p.selection, Model: machine.Model()})
			r.Products = append(r.Products, Product{
				Features: p.product,
				Selected: p.selection.Product(s.line.Model),
				States:   machine.States(),
			})
		}
	}
	r.Model = s.join(parts)
	r.Model.Learned.Unfinished = err != nil
	return r, err
}

// bestMachine returns what is known of a subject, or nil. If learning has ended before it had any state
// of it, that is what the earlier result has, so that the new one can take its place without a loss.
func (s *study) bestMachine(p *subject, finished bool) *learn.Machine {
	var machine *learn.Machine
	if p.learner != nil {
		machine = p.learner.Machine()
	}
	from := s.options.From
	if finished || from == nil || machine != nil && machine.States() > 0 {
		return machine
	}
	has := func(f *models.Formula) bool { return p.selection.Satisfies(s.line.Model, f) }
	if slices.ContainsFunc(from.Constraints, func(c models.Constraint) bool { return !has(c.Formula) }) {
		return machine
	}
	return learn.Reference(s.vocabulary, from, has)
}
