package learn

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"spinal/engine/internal/halt"
)

// In a hurry, an output that comes where silence was assumed is taken for a later answer, or is found at
// the end of the run. So a hurried run that goes wrong in any way is run again patiently. If that
// differs, learning starts again, and from then on waits at the place where it did.

// A hurryError says that silence must not be assumed in the answers that start at a place.
type hurryError struct{ at *place }

func (*hurryError) Error() string { return "silence was wrongly assumed" }

// A violation is a forbidden answer, with the place at which it starts.
type violation struct {
	at     *place
	answer Answer
}

// ask returns the node of a word, or of as much of it as is offered. It sends it only if that is not known.
func (l *Learner) ask(word Word) node {
	halt.Poll(l.ctx)
	if l.tree.follow(word) == noNode {
		l.jobs[0].record(query{word: word})
	}
	return l.tree.follow(word)
}

// record sends a query and adds the run to the tree. It abandons the work if the two conflict.
func (j *job) record(q query) {
	run, sound := j.send(q)
	if j.hurries(q) {
		if sound && j.isAsForeseen() && j.addTrusted(run) {
			return
		}
		run = j.repeatPatiently(q, run, sound)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if n := j.tree.conflict(run); n != noNode {
		j.explain(j.tree.run(n), run)
	}
	if j.Hurried && run[len(run)-1].place == nil {
		j.confirmed[j.violationOf(run)] = true
	}
	j.add(run)
}

// add needs the mutex.
func (l *Learner) add(run []exchange) {
	first := node(len(l.tree))
	l.tree.add(run)
	if l.MaxAnswers > 0 {
		l.countAnswers(first)
	}
	l.startsSilent.Store(run[0].answer == silence)
}

// addTrusted adds a hurried run, unless it conflicts with the tree or has a violation that no patient run has had.
func (j *job) addTrusted(run []exchange) bool {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.tree.conflict(run) != noNode || run[len(run)-1].place == nil && !j.confirmed[j.violationOf(run)] {
		return false
	}
	j.add(run)
	return true
}

func (l *Learner) violationOf(run []exchange) violation {
	return violation{l.placeBeforeAnswer(run), run[len(run)-1].answer}
}

// placeBeforeAnswer returns where the last answer of a run starts.
func (l *Learner) placeBeforeAnswer(run []exchange) *place {
	if len(run) == 1 {
		return l.spec.start()
	}
	return l.spec.afterInput(run[len(run)-2].place, run[len(run)-1].input)
}

// repeatPatiently returns the patient run of a query, if it agrees with the hurried one or there is no specification.
func (j *job) repeatPatiently(q query, hurried []exchange, sound bool) []exchange {
	hurried = slices.Clone(hurried)
	q.patient = true
	if isPast(q.until) {
		q.word = q.word[:len(hurried)-1]
	}
	q.until = time.Time{}
	patient, _ := j.send(q)
	for i, e := range patient[:min(len(patient), len(hurried))] {
		switch {
		case e.answer == hurried[i].answer:
		case j.spec.anywhere != nil:
			return patient // only the foresight was wrong
		default:
			j.explain(hurried[:i+1], patient)
		}
	}
	if !sound {
		j.saysFarewell.Store(true)
	}
	return patient
}

// explain abandons the work because the last answer of a run is not the one that a patient run has there.
func (l *Learner) explain(earlier, patient []exchange) {
	if at := l.placeBeforeAnswer(earlier); l.Hurried && !l.waitAt[at] {
		halt.Check(&hurryError{at})
	}
	halt.Check(l.spec.vocabulary.notDeterministic(earlier, patient[:len(earlier)]))
}

// A batchKind says what a batch is for. All but a short test are given up at the first failure.
type batchKind uint8

const (
	shortTest batchKind = iota
	lastTest
	walking
)

// A batch is the runs of one test, which the jobs share.
type batch struct {
	hypothesis *Machine
	runs       []Word
	kind       batchKind
	// until, unless it is zero, is when it is over, wherever it is.
	until time.Time
	// size counts the inputs and resets of all runs, and done those of the runs that are over.
	size         int
	taken, done  atomic.Int64
	failed, over atomic.Bool
}

// passes runs a batch, and reports whether the hypothesis has given every answer.
func (l *Learner) passes(b *batch) bool {
	for _, run := range b.runs {
		b.size += 1 + len(run)
	}
	errs := make([]error, len(l.jobs))
	var jobs sync.WaitGroup
	for i, j := range l.jobs[:min(len(l.jobs), len(b.runs))] {
		jobs.Go(func() {
			errs[i] = halt.Try(func() { j.share(b) })
			if errs[i] != nil {
				b.over.Store(true)
			}
		})
	}
	jobs.Wait()
	halt.Check(cmp.Or(errs...))
	return !b.failed.Load()
}

// share takes runs from a batch until it is over.
func (j *job) share(b *batch) {
	for !b.over.Load() {
		i := int(b.taken.Add(1)) - 1
		if i >= len(b.runs) || isPast(b.until) {
			return
		}
		halt.Poll(j.ctx)
		word := b.runs[i]
		if known, _ := j.lookUp(b.hypothesis, word); !known {
			j.recordFor(b, word)
		}
		if known, agrees := j.lookUp(b.hypothesis, word); !agrees || !known && !isPast(b.until) {
			b.failed.Store(true)
			b.over.CompareAndSwap(false, b.kind != shortTest)
		}
		done := b.done.Add(int64(1 + len(word)))
		if b.kind != shortTest {
			j.progress(b.kind, float64(done)/float64(b.size))
		}
	}
}

// recordFor records a run of a batch, and counts it if it is a walk.
func (j *job) recordFor(b *batch, word Word) {
	if b.kind == walking {
		before := j.sent
		j.Cost.Walks.Add(1)
		defer func() { j.Cost.Walked.Add(int64(j.sent - before)) }()
	}
	j.record(query{word: word, hypothesis: b.hypothesis, until: b.until})
}

// lookUp reports whether the tree settles a word, and whether it agrees with a hypothesis on it.
func (l *Learner) lookUp(m *Machine, word Word) (known, agrees bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.tree) > 0 && l.tree.disagreement(m, word) != noNode {
		return true, false
	}
	return l.tree.follow(word) != noNode, true
}
