package dot

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

// Nothing in a DOT file says what kind of automaton it holds, so its labels decide. A file that comes
// close to another kind than the one it is read as gets a warning, since a check of the wrong reading
// can pass where the right one fails.

// A dialect says what the label of an arrow means.
type dialect uint8

const (
	plain dialect = iota // one action, and perhaps a guard
	mealy                // an input and an output
	moore                // an input, which the output of the target follows
)

// A survey holds what decides the dialect of a graph.
type survey struct {
	file    *text.File
	graph   *graph
	steps   []*arrow
	states  []*node
	options build.Options
}

// dialectOf returns the dialect of a graph with the given steps, and adds warnings to its file.
func dialectOf(f *text.File, g *graph, steps []*arrow, options build.Options) dialect {
	s := survey{file: f, graph: g, steps: steps, states: filter(g.nodes, (*node).isState), options: options}
	hasStart := len(steps) < len(g.arrows)
	switch {
	case len(steps) == 0:
		s.warnOfOutputs("the file has no transitions")
		return plain
	case !hasStart || slices.ContainsFunc(s.states, (*node).isMarkedInitial):
		s.warnOfMachine("the initial state is not named by an arrow from __start0 alone")
		return plain
	case slices.ContainsFunc(steps, isSigned):
		s.warnOfSigns()
		return plain
	case all(steps, isMealyStep) && !s.isMooreWithPaths():
		s.warnOfMealy()
		return mealy
	case all(s.states, s.isMooreState):
		s.warnOfMoore()
		return moore
	}
	s.warnOfPlain()
	return plain
}

// isSigned reports whether a label starts with the sign of an input or an output.
func isSigned(a *arrow) bool {
	label := strings.TrimSpace(a.step().text())
	return strings.HasPrefix(label, "?") || strings.HasPrefix(label, "!")
}

func isMealyStep(a *arrow) bool { return a.step().isHTML() || isPair(a.step().codedText()) }

func hasPath(a *arrow) bool { return !a.step().isHTML() && isPath(a.step().codedText()) }

// isMooreWithPaths reports whether every state has an output, and the slashes on the arrows are not all separators.
func (s *survey) isMooreWithPaths() bool {
	return all(s.states, s.isMooreState) && slices.ContainsFunc(s.steps, hasPath)
}

// looksLikeMealyStep is like isMealyStep, but not for a slash inside a name in quotes, nor
// for an HTML label, which is an error outside a Mealy machine.
func looksLikeMealyStep(a *arrow) bool {
	input, _, _ := strings.Cut(a.step().text(), "/")
	return isMealyStep(a) && !a.step().isHTML() && !strings.Contains(input, `"`)
}

// isMooreState reports whether a state can be one of a Moore machine. Ordinary names have slashes too,
// and a pattern for inputs is meant for a file of single actions, so with one a slash gives no output.
func (s *survey) isMooreState(n *node) bool {
	_, form := n.output()
	return form == afterBar || form == afterSlash && s.options.IsInput == nil
}

// warnOfMachine warns of a file that has labels of a machine, but that is none for the given reason.
func (s *survey) warnOfMachine(reason string) {
	if all(s.steps, looksLikeMealyStep) {
		s.file.Warnf(s.steps[0].at, `the labels look like a Mealy machine's "input/output", but %s, `+
			"so each is read as one action", reason)
	}
	s.warnOfOutputs(reason)
}

// warnOfSigns looks at a file in which some label starts with a sign.
func (s *survey) warnOfSigns() {
	signed, _ := first(s.steps, isSigned)
	reason := fmt.Sprintf("the label on line %d starts with ? or !", signed.at.Line)
	unsignedPair := func(a *arrow) bool { return looksLikeMealyStep(a) && !isSigned(a) }
	if a, found := first(s.steps, unsignedPair); found {
		s.file.Warnf(a.at, `this label looks like a Mealy machine's "input/output", but %s, `+
			"so it is read as one action", reason)
		s.warnOfOutputs(reason)
		return
	}
	s.warnOfMachine(reason)
}

// warnOfPlain looks at a file that would be a machine if its labels were.
func (s *survey) warnOfPlain() {
	if pair, found := first(s.steps, looksLikeMealyStep); found {
		other, _ := first(s.steps, not(isMealyStep))
		s.file.Warnf(other.at, `this label is not "input/output" like the one on line %d, `+
			"so the file is no Mealy machine and each label is read as one action", pair.at.Line)
	}
	if slices.ContainsFunc(s.states, s.losesOutput()) {
		s.warnOfOutputs(s.whyNotMoore())
	} else {
		s.warnOfSharedLabels()
	}
	if n, found := first(s.states, isAccepting); found {
		s.file.Warnf(n.shape.at, "accepting states mean nothing in a behaviour model, so double circles are ignored")
	}
	s.warnOfProbabilities()
}

// warnOfSharedLabels warns of two states with one label. That is no name then, but probably an
// output, which AALpy also reads from a label without a "|".
func (s *survey) warnOfSharedLabels() {
	const ownName = `\N` // Graphviz's default label
	seen := map[string]bool{}
	for _, n := range s.states {
		label := strings.TrimSpace(n.label.text())
		if seen[label] {
			s.file.Warnf(n.label.at, `several states have this label, which is ignored; `+
				`if it is the output of a Moore machine, write "state|output"`)
			return
		}
		seen[label] = label != "" && label != ownName
	}
}

func isAccepting(n *node) bool { return n.shape.text() == "doublecircle" }

func (s *survey) warnOfMealy() {
	s.warnOfOutputs("the file is read as a Mealy machine")
	if a, found := first(s.steps, holdsSeveralSteps); found {
		s.file.Warnf(a.at, "this label is read as one input and one output; give each step an arrow of its own")
	}
	s.warnOfSlashes()
	s.warnOfInputs("Mealy")
	s.warnOfGuards()
	s.warnOfProbabilities()
}

// holdsSeveralSteps reports whether two lines of a label each look like a step.
func holdsSeveralSteps(a *arrow) bool {
	if a.step().isHTML() {
		_, texts := splitHTML(a.step())
		return len(filter(texts, hasSpacedSlash)) > 1
	}
	lines := strings.Split(lineEnds.Replace(spelling(a.step().raw)), "\n")
	return len(filter(lines, isPair)) > 1
}

var lineEnds = strings.NewReplacer(`\\`, `\\`, `\n`, "\n", `\l`, "\n", `\r`, "\n", "&#10;", "\n")

// warnOfSlashes warns of a label that is split at a slash which seems to be part of its input.
func (s *survey) warnOfSlashes() {
	spaced := isSpaced(s.steps)
	isDoubtful := func(a *arrow) bool {
		hasLoneSlash := !a.step().isHTML() && strings.Contains(strings.TrimSpace(a.step().coded), " / / ")
		return hasLoneSlash || hasPath(a) && !spaced
	}
	if a, found := first(s.steps, isDoubtful); found {
		e := mealyExchange(a.step().coded, spaced)
		s.file.Warnf(a.at, `this label is read as the input %s and the output %s; `+
			`write a slash that is part of an input as "&#47;"`, text.Excerpt(e.input), text.Excerpt(e.output))
	}
}

func (s *survey) warnOfMoore() {
	isOdd := func(a *arrow) bool { return looksLikeMealyStep(a) && !hasPath(a) }
	if a, found := first(s.steps, isOdd); found {
		s.file.Warnf(a.at, "every state has an output, "+
			"so the file is read as a Moore machine and this whole label as an input")
	}
	s.warnOfInitialOutput()
	s.warnOfInputs("Moore")
	s.warnOfGuards()
}

// warnOfInputs warns of a machine that is given a pattern for inputs, and so is probably meant as single actions.
func (s *survey) warnOfInputs(kind string) {
	if s.options.IsInput != nil {
		s.file.Warnf(s.steps[0].at, "the file is read as a %s machine, so the pattern for inputs (--inputs) "+
			"does not apply to it; to read each label as one action, give the initial state initial=True", kind)
	}
}

// hasFeatures reports whether the model has features, from its file or from outside.
func (s *survey) hasFeatures() bool {
	givesFeatures := func(s setting) bool { return s.key == "FM" || s.key == "features" || s.key == "featuremodel" }
	inherits := s.options.Specification != nil && len(s.options.Specification.Features) > 0
	return inherits || s.options.FeatureFile != "" || slices.ContainsFunc(s.graph.settings, givesFeatures)
}

// warnOfGuards warns of a machine that has features, and so probably means guards.
func (s *survey) warnOfGuards() {
	hasBar := func(a *arrow) bool { return !a.step().isHTML() && strings.Contains(a.step().codedText(), "|") }
	if a, found := first(s.steps, hasBar); found && s.hasFeatures() {
		s.file.Warnf(a.at, `a Mealy or Moore machine has no guards, so this "|" is part of a name`)
	}
}

// warnOfProbabilities warns of AALpy's stochastic automata, whose labels end as in "coin/beep:0.25".
func (s *survey) warnOfProbabilities() {
	hasProbability := func(a *arrow) bool {
		label := a.step().text()
		colon := strings.LastIndexByte(label, ':')
		if colon < 0 {
			return false
		}
		p, err := strconv.ParseFloat(label[colon+1:], 64)
		return err == nil && 0 < p && p <= 1
	}
	if all(s.steps, hasProbability) {
		s.file.Warnf(s.steps[0].at, "the labels seem to end in probabilities, which are read as part of the names")
	}
}

func first[T any](list []T, holds func(T) bool) (item T, found bool) {
	if i := slices.IndexFunc(list, holds); i >= 0 {
		return list[i], true
	}
	return item, false
}

func all[T any](list []T, holds func(T) bool) bool { return !slices.ContainsFunc(list, not(holds)) }

func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), not(keep))
}

func not[T any](holds func(T) bool) func(T) bool {
	return func(item T) bool { return !holds(item) }
}
