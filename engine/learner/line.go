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
	targets "spinal/engine/internal/session"
	"spinal/engine/runner"
	"spinal/models"
)

// A lineLearner learns some products of one program.
type lineLearner struct {
	ctx     context.Context
	spec    *models.Behaviour
	source  session.Source
	options Options

	// allowsAnything says that spec has only the features and the inputs.
	allowsAnything bool
	traces         []models.Trace

	line     *load.Line
	guarding []models.FeatureID
	// preferred has the features that the guards of the model should name.
	preferred []models.FeatureID
	// system is that of all products. Its projections are explored under the lock.
	system     *system.System
	lock       sync.Mutex
	completer  *merge.Completer
	vocabulary *learn.Vocabulary
	cost       learn.Cost
	products   []*productEntry
	// transcripts has those of the witnesses that have been replayed.
	transcripts map[*engine.Witness][]runner.TranscriptLine

	// One product is open at a time, since their builds may share a folder.
	opened   *productEntry
	program  session.Program
	sessions []session.Session
}

// A productEntry is one product to learn, with what has been learned of it.
type productEntry struct {
	product   models.Product
	selection merge.Selection
	// learner is nil until it is begun.
	learner *learn.Learner
	// replayed has the transcripts of the traces that the program has been seen to answer as its machine does.
	replayed map[string][]runner.TranscriptLine
}

// learnerOf returns the learner of a real program.
func learnerOf(ctx context.Context, spec *models.Behaviour, target runner.Target, options Options) *lineLearner {
	return newLineLearner(ctx, spec, halt.Must(targets.Source(target, spec)), options, target.Conditions())
}

// newLineLearner takes the [engine.PlanOptions.Vary] of the plan that gives the products, should the options have none.
func newLineLearner(
	ctx context.Context, spec *models.Behaviour, source session.Source, options Options, vary []*models.Formula,
) *lineLearner {
	l := newBareLearner(ctx, spec, source, options)
	l.preferred = l.guarding
	l.options.MaxAnswers = 0
	for _, product := range options.Tested {
		l.line.Tested(product)
	}
	for _, product := range l.wantedProducts(vary) {
		l.entryFor(product)
	}
	return l
}

// newBareLearner returns one that has no products yet.
func newBareLearner(ctx context.Context, spec *models.Behaviour, source session.Source, options Options) *lineLearner {
	l := &lineLearner{ctx: ctx, spec: spec, source: source, options: options}
	if options.ExtraStates < 0 {
		halt.Check(errors.New("the number of extra states cannot be negative"))
	}
	l.line = load.New(ctx, spec)
	halt.Check(l.line.Model.Check(options.Where...))
	l.guarding = sets.Guarding(l.line.Model, spec)
	l.completer = merge.NewCompleter(ctx, l.line.Model, l.guarding)
	l.vocabulary = learn.NewVocabulary()
	l.system = l.line.System(l.line.Space(l.line.Model), spec)
	if options.From != nil && options.From.Network != nil {
		l.options.From = halt.Must(engine.Flatten(ctx, options.From, engine.Scope{}))
	}
	l.transcripts = map[*engine.Witness][]runner.TranscriptLine{}
	l.traces = l.knownTraces()
	return l
}

// wantedProducts returns those that were asked for, or else those of a plan.
func (l *lineLearner) wantedProducts(vary []*models.Formula) []models.Product {
	if len(l.options.Products) > 0 {
		return l.options.Products
	}
	options := engine.PlanOptions{
		Scope:  engine.Scope{Where: l.options.Where},
		Tested: l.options.Tested,
		Vary:   vary,
	}
	plan := halt.Must(engine.Plan(l.ctx, l.spec, options))
	if len(plan.Steps) == 0 && len(options.Tested) > 0 {
		options.Tested = nil
		plan = halt.Must(engine.Plan(l.ctx, l.spec, options))
	}
	if len(plan.Steps) == 0 {
		least := merge.NewCompleter(l.ctx, l.line.Model.With(l.options.Where...), l.guarding).Complete(nil)
		return []models.Product{least.Product(l.line.Model)}
	}
	var products []models.Product
	for _, step := range plan.Steps {
		products = append(products, step.Product)
	}
	return products
}

// entryFor returns the entry of the valid product that a list stands for, which it adds if it is new.
func (l *lineLearner) entryFor(product models.Product) *productEntry {
	l.line.Product(product, load.TheProduct)
	selection := l.completer.Complete(product)
	for _, p := range l.products {
		if slices.Equal(p.selection, selection) {
			return p
		}
	}
	for _, c := range l.options.Where {
		if !selection.Satisfies(l.line.Model, c.Formula) {
			halt.Check(c.Position.Errorf("the product %q does not satisfy %s", product.String(), c.Formula))
		}
	}
	p := &productEntry{product: append(models.Product{}, product...), selection: selection}
	p.replayed = map[string][]runner.TranscriptLine{}
	l.products = append(l.products, p)
	return p
}

// before returns the products whose behaviour is old for a product. If the options have none, the
// least product takes their place.
func (l *lineLearner) before(p *productEntry) []models.Product {
	before := slices.Clone(l.options.Tested)
	if len(before) == 0 {
		before = append(before, l.completer.Complete(nil).Product(l.line.Model))
	}
	for _, earlier := range l.products[:slices.Index(l.products, p)] {
		before = append(before, earlier.product)
	}
	return before
}

// begin gives a product its learner, unless it has one.
func (l *lineLearner) begin(p *productEntry, tested []models.Product) {
	if p.learner != nil {
		return
	}
	options := learn.Options{
		Name:        cmp.Or(p.product.String(), "the program"),
		ExtraStates: l.options.ExtraStates,
		Hurried:     l.source.Hurried(),
		Traces:      l.traces,
		Walks:       l.walks(),
		MaxAnswers:  l.options.MaxAnswers,
		Cost:        &l.cost,
		Internal:    engine.ErrInternal,
	}
	spec := l.specOf(p.product)
	options.References, options.RepeatsFaults = l.references(p)
	if !l.allowsAnything {
		for _, product := range tested {
			options.Tested = append(options.Tested, l.specOf(product))
		}
	}
	p.learner = learn.New(l.ctx, spec, options)
}

func (l *lineLearner) walks() learn.Walks {
	walks := learn.Walks{Count: max(l.options.Walks, 0), Seed: l.options.Seed}
	if l.options.Walks == 0 {
		walks.Count = learn.DefaultWalks
	}
	return walks
}

func (l *lineLearner) specOf(product models.Product) *learn.Spec {
	if l.allowsAnything {
		var inputs []models.Action
		for _, t := range l.spec.Transitions { // in the order of the harness, which the model keeps
			inputs = append(inputs, t.Action)
		}
		return learn.Anything(l.vocabulary, inputs)
	}
	return learn.NewSpec(l.vocabulary, l.system.Of(l.line.Product(product, load.TheProduct)), &l.lock)
}

// references returns the machines of the earlier result and of the products before, nearest first, and
// reports whether the first is of the same product.
func (l *lineLearner) references(p *productEntry) (machines []*learn.Machine, same bool) {
	type reference struct {
		machine  *learn.Machine
		distance int
	}
	var references []reference
	if from := l.options.From; from != nil {
		nearest := l.nearestIn(from, p.selection)
		has := func(guard *models.Formula) bool { return nearest.Satisfies(l.line.Model, guard) }
		machine := learn.Reference(l.vocabulary, from, has)
		references = append(references, reference{machine, nearest.Distance(p.selection)})
	}
	for _, other := range l.begun() {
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
func (l *lineLearner) nearestIn(from *models.Behaviour, selection merge.Selection) merge.Selection {
	if l.line.Model.Check(from.Constraints...) != nil {
		return selection
	}
	if nearest, found := merge.Nearest(l.ctx, l.line.Model.With(from.Constraints...), selection); found {
		return nearest
	}
	return selection
}

func (l *lineLearner) begun() []*productEntry {
	return slices.DeleteFunc(slices.Clone(l.products), func(p *productEntry) bool { return p.learner == nil })
}

// learn goes on with a product until its machine has passed the last test.
func (l *lineLearner) learn(p *productEntry) {
	l.open(p)
	p.check(p.learner.Learn())
}

// check abandons the work at an error of the product's learner.
func (p *productEntry) check(err error) {
	if crash, crashed := errors.AsType[*learn.Crash](err); crashed {
		err = &Crash{
			Product:    p.product,
			Trace:      crash.Trace,
			Reason:     crash.Reason,
			Stderr:     crash.Stderr,
			Transcript: transcriptOf(crash.Transcript),
		}
	}
	if errors.Is(err, ErrUnlearnable) && len(p.product) > 0 {
		err = fmt.Errorf("in the product %s, %w", p.product, err)
	}
	halt.Check(err)
}

// open builds a product, and gives its learner the sessions.
func (l *lineLearner) open(p *productEntry) {
	if l.opened == p {
		return
	}
	l.close()
	l.program = halt.Must(l.source.Prepare(l.ctx, p.product))
	l.opened = p
	for range l.program.Jobs(l.options.Jobs) {
		l.sessions = append(l.sessions, l.program.NewSession())
	}
	p.learner.Use(l.sessions)
}

func (l *lineLearner) close() {
	if l.opened == nil {
		return
	}
	for _, each := range l.sessions {
		each.Close()
	}
	l.program.Close()
	l.sessions = nil
	l.opened = nil
}

// model returns the joint model of some products that have been begun.
func (l *lineLearner) model(products ...*productEntry) *models.Behaviour {
	var parts []merge.MachinePart
	for _, p := range products {
		parts = append(parts, merge.MachinePart{Selection: p.selection, Machine: p.learner.Machine().Rows()})
	}
	return l.join(parts)
}

func (l *lineLearner) join(parts []merge.MachinePart) *models.Behaviour {
	model := merge.JoinMachines(l.spec.Features, parts, l.preferred...)
	model.FeatureFile = l.spec.FeatureFile
	model.Learned = &models.Learning{ExtraStates: l.options.ExtraStates, Hurried: l.source.Hurried()}
	return model
}

// result returns what has been learned, given the error that the work ended with.
func (l *lineLearner) result(err error) (*Result, error) {
	_, crashed := errors.AsType[*Crash](err)
	switch {
	case errors.Is(err, engine.ErrInternal):
		return nil, err
	case err != nil && l.ctx.Err() != nil:
		err = context.Cause(l.ctx) // Ctrl-C may reach the program too, and what it does then says nothing
	case err != nil && !crashed:
		return nil, err
	}
	if len(l.begun()) == 0 {
		return nil, err
	}
	r := &Result{
		InputsSent:   int(l.cost.Inputs.Load()),
		Resets:       int(l.cost.Resets.Load()),
		Walks:        int(l.cost.Walks.Load()),
		InputsWalked: int(l.cost.Walked.Load()),
		Transcripts:  l.transcripts,
	}
	var parts []merge.MachinePart
	for _, p := range l.products {
		machine := l.bestMachine(p, err == nil)
		if machine != nil {
			parts = append(parts, merge.MachinePart{Selection: p.selection, Machine: machine.Rows()})
			r.Products = append(r.Products, l.summary(p, machine))
		}
	}
	r.Model = l.join(parts)
	r.Model.Learned.Unfinished = err != nil
	return r, err
}

func (l *lineLearner) summary(p *productEntry, machine *learn.Machine) Product {
	summary := Product{Features: p.product, Selected: p.selection.Product(l.line.Model), States: machine.States()}
	if p.learner != nil {
		summary.Mute = p.learner.IsMute()
		summary.Unfinished = p.learner.Unfinished()
	}
	return summary
}

// bestMachine returns what is known of a product, or nil. If learning has ended before it had any state
// of it, that is what the earlier result has, so that the new one can take its place without a loss.
func (l *lineLearner) bestMachine(p *productEntry, finished bool) *learn.Machine {
	var machine *learn.Machine
	if p.learner != nil {
		machine = p.learner.Machine()
	}
	from := l.options.From
	if finished || from == nil || machine != nil && machine.States() > 0 {
		return machine
	}
	has := func(f *models.Formula) bool { return p.selection.Satisfies(l.line.Model, f) }
	if slices.ContainsFunc(from.Constraints, func(c models.Constraint) bool { return !has(c.Formula) }) {
		return machine
	}
	return learn.Reference(l.vocabulary, from, has)
}
