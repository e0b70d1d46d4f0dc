package bench

import (
	"fmt"
	"math/rand/v2"

	"spinal/models"
)

// A Family is product lines of one shape, which grow with a size.
type Family struct {
	Name, About string
	// MaxSize is the greatest size that it can be generated in.
	MaxSize int
	// QuickSize, if it is not zero, is the greatest at which measuring takes only moments.
	QuickSize int
	generate  func(size int, rng *rand.Rand) *Case
}

// MinSize is the least size of every family.
const MinSize = 2

// maxSize is the greatest size of the families that need no feature model.
const maxSize = 100_000

// Generate returns the line of a size from MinSize to MaxSize. That is the number of features that guard
// behaviour, or for the lift its number of floors. The same seed gives the same line.
func (f Family) Generate(size int, seed uint64) *Case {
	return f.generate(size, rand.New(rand.NewPCG(seed, uint64(size))))
}

// Families returns the families that need no feature model from outside.
func Families() []Family {
	family := func(name, about string, shape func(*line)) Family {
		generate := func(size int, rng *rand.Rand) *Case {
			l := freeLine(size, rng)
			shape(l)
			return l.finish(l.names[size-1], l.partner)
		}
		return Family{Name: name, About: about, MaxSize: maxSize, generate: generate}
	}
	flat := []Family{
		family("modes", "independent modes", (*line).modes),
		family("pipeline", "a pipeline whose optional stages are skipped by tau", (*line).pipeline),
		family("interacting", "modes that interact, under cross-tree constraints", (*line).interacting),
		family("nondeterministic", "modes whose input has several outcomes", (*line).nondeterministic),
		family("spines", "a chain of optional shortcuts, with exponentially many spines", (*line).spines),
	}
	return append(flat, networkFamilies()...)
}

// A line is a draft with its features. The last of them is untested, and gets the fault.
type line struct {
	*draft
	rng      *rand.Rand
	names    []models.FeatureName
	isTested []bool
	// partner is the feature without which the fault does not show.
	partner models.FeatureName
}

// freeLine has features without constraints, of which a random half is tested.
func freeLine(size int, rng *rand.Rand) *line {
	l := &line{rng: rng, isTested: make([]bool, size)}
	for _, i := range rng.Perm(size - 1)[:size/2] {
		l.isTested[i] = true
	}
	features := &models.FeatureModel{}
	tested := models.Product{}
	for i := range size {
		name := models.FeatureName(numbered("f", i))
		l.names = append(l.names, name)
		features.Add(models.Feature{Name: name})
		if l.isTested[i] {
			tested = append(tested, name)
		}
	}
	l.draft = newDraft(features, tested)
	l.partner = l.names[rng.IntN(size-1)]
	return l
}

func (l *line) has(i int) *models.Formula { return models.Selected(l.names[i]) }

func (l *line) constrain(f *models.Formula) {
	l.Constraints = append(l.Constraints, models.Constraint{Formula: f})
}

func numbered[Name ~string](stem Name, i int) Name { return Name(fmt.Sprint(stem, i)) }

func state(stem models.StateName, i int) models.StateName { return numbered(stem, i) }

// mode adds a state that the feature lets one enter and leave.
func (l *line) mode(i int) models.StateName {
	mode := state("mode", i)
	l.add(on, input(numbered("enter", i)), mode, l.has(i))
	l.add(mode, input(numbered("leave", i)), on)
	return mode
}

// modes gives each feature a mode with an output of its own.
func (l *line) modes() {
	for i := range l.names {
		mode := l.mode(i)
		l.add(mode, output(numbered("act", i)), mode)
	}
}

// pipeline gives each feature a stage, which a product without it skips silently.
func (l *line) pipeline() {
	l.add(on, input("start"), state("before", 0))
	for i := range l.names {
		before := state("before", i)
		next := state("before", i+1)
		l.add(before, input(numbered("feed", i)), state("busy", i), l.has(i))
		l.add(state("busy", i), output(numbered("done", i)), next)
		l.add(before, models.Tau(), next, models.Not(l.has(i)))
	}
	l.add(state("before", len(l.names)), output("finished"), on)
}

// interacting has each mode answer differently in the presence of another feature. About one feature
// in four also requires a tested one, or excludes an untested one.
func (l *line) interacting() {
	last := len(l.names) - 1
	for i := range l.names {
		mode := l.mode(i)
		other := (i + 1 + l.rng.IntN(last)) % len(l.names)
		l.add(mode, output(numbered("alone", i)), mode, models.Not(l.has(other)))
		l.add(mode, output(numbered("joint", i)), mode, l.has(other))
		if l.isTested[i] || i == last || l.rng.IntN(2) == 0 {
			continue
		}
		if l.isTested[other] {
			l.constrain(models.Or(models.Not(l.has(i)), l.has(other)))
		} else if other != last {
			l.constrain(models.Not(models.And(l.has(i), l.has(other))))
		}
	}
}

// nondeterministic lets a mode's input lead to two states, or with the next feature to three.
func (l *line) nondeterministic() {
	for i := range l.names {
		mode := l.mode(i)
		hesitant := state("hesitant", i)
		eager := state("eager", i)
		l.add(on, input(numbered("enter", i)), hesitant, l.has(i))
		l.add(on, input(numbered("enter", i)), eager, l.has(i), l.has((i+1)%len(l.names)))
		l.add(mode, output(numbered("act", i)), mode)
		l.add(hesitant, output(numbered("act", i)), on)
		l.add(hesitant, models.Tau(), mode)
		l.add(eager, output(numbered("rush", i)), mode)
	}
}

// spines gives each feature a shortcut beside a longer way that every product has.
func (l *line) spines() {
	l.add(on, input("start"), state("fork", 0))
	for i := range l.names {
		fork := state("fork", i)
		next := state("fork", i+1)
		l.add(fork, input(numbered("jump", i)), next, l.has(i))
		l.add(fork, input(numbered("walk", i)), state("path", i))
		l.add(state("path", i), output(numbered("arrived", i)), next)
	}
	l.add(state("fork", len(l.names)), output("finished"), on)
}
