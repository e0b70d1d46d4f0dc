package report

import (
	"errors"
	"slices"
	"strings"
)

// A Flaw is a finding of an analysis that can make the command fail.
type Flaw string

// The flaws, as --fail-on spells them.
const (
	DeadFeature          Flaw = "dead"
	FalseOptionalFeature Flaw = "false-optional"
	UnmetDependency      Flaw = "unmet"
)

// Flaws is the value of --fail-on.
type Flaws []Flaw

func (f *Flaws) String() string {
	return strings.Join(each(*f, func(flaw Flaw) string { return string(flaw) }), ",")
}

// Type names the flag's value in the help.
func (*Flaws) Type() string { return "list" }

// Set adds those of a list with commas.
func (f *Flaws) Set(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		flaw := Flaw(strings.TrimSpace(name))
		if flaw != DeadFeature && flaw != FalseOptionalFeature && flaw != UnmetDependency {
			return errors.New("expected dead, false-optional or unmet, with commas between them")
		}
		if !slices.Contains(*f, flaw) {
			*f = append(*f, flaw)
		}
	}
	return nil
}

// failures returns those of the flaws of FailOn that the analysis has found.
func (r Analysis) failures() Flaws {
	found := map[Flaw]int{
		DeadFeature:          len(r.dead()),
		FalseOptionalFeature: len(r.Findings.FalseOptional),
		UnmetDependency:      len(r.Unmet),
	}
	return slices.DeleteFunc(slices.Clone(r.FailOn), func(flaw Flaw) bool { return found[flaw] == 0 })
}
