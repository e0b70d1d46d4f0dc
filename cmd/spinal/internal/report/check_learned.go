package report

import (
	"spinal/cmd/spinal/internal/words"
	"spinal/models"
)

// What is here is for an implementation that was learned: just now from a program, or into a file before.

// A subject is the two models of a check, and the program that the second was learned from, if there is one.
type subject struct {
	spec, impl *models.Behaviour
	program    *Program
}

func (r Check) subject() subject     { return subject{r.Spec, r.Impl, r.Program} }
func (r PlanCheck) subject() subject { return subject{r.Spec, r.Impl, r.Program} }

// name is what a heading calls the implementation.
func (s subject) name() string {
	if s.program != nil {
		return "The program"
	}
	return s.impl.File
}

func (s subject) crashed() bool { return s.program != nil && s.program.Crash != nil }

// unfinishedFile returns the path of a model that is marked as unfinished, or "" if there is none.
func (s subject) unfinishedFile() string {
	for _, b := range []*models.Behaviour{s.impl, s.spec} {
		if b.Learned != nil && b.Learned.Unfinished {
			return b.File
		}
	}
	return ""
}

// unanswered returns the conclusion for learning that has not come to its end, or "" if it has.
func (s subject) unanswered() string {
	switch {
	case s.crashed():
		return "The program fails: it broke down while it was being learned."
	case s.unfinishedFile() != "":
		return "Nothing is decided: the learning of " + words.Printable(s.unfinishedFile()) + " is unfinished."
	}
	return ""
}

// printLearned says, below a heading, what has been learned.
func (s subject) printLearned(p *page) {
	if s.program == nil {
		return
	}
	verb := "Learned"
	if s.impl.Learned.Unfinished {
		verb = "Did not finish learning"
	}
	p.printf("%s %s: %s, from %s.\n",
		verb, s.program.products(), words.Count(s.program.states(), "state"), s.program.cost())
	s.program.printWalks(p)
}

// printGrounds says what the verdicts on a learned model rest on.
func (s subject) printGrounds(p *page, holds, fails bool) {
	learned := s.impl.Learned
	switch {
	case s.crashed():
		s.program.printCrash(p)
	case s.unfinishedFile() != "":
		p.printf("\nNext: go on with spinal learn --from %s.\n", words.Command(s.unfinishedFile()))
		return
	case learned == nil:
		if s.spec.Learned != nil {
			printAssumption(p, s.spec.Learned, "The specification was learned from a program, and assumes")
		}
		return
	case s.program == nil:
		printAssumption(p, learned, "The model is for those products only, and assumes")
		return
	case fails:
		p.printf("Each witness has been replayed on the program.\n")
	}
	switch {
	case holds:
		printAssumption(p, learned, "What holds is for the learned products, and assumes")
	case learned.Hurried:
		p.printf("%s\n", words.Hurried)
	}
}
