package runner

import (
	"spinal/engine/internal/programs/harness"
	targets "spinal/engine/internal/session"
	"spinal/models"
)

// A setup gives a digest of all that a target puts into a test: what its product is started with, how lines are sent
// and read, and the texts of its actions. A test that has passed is kept only while that stays the same. So a new entry
// for another action, or new arguments for another product, cost nothing.
type setup struct {
	file  *harness.File
	start string
	// meanings has a digest for each action that has been asked about.
	meanings map[models.Action]string
}

func (t Target) setupFor(b *models.Behaviour, whole models.Product) *setup {
	file := targets.FileOf(t.Harness)
	h := hasher{}.number(uint64(t.Protocol)).text(file.StartedWith(harness.Membership(b.Features, whole)))
	h = h.text(file.SpokenTo())
	for _, element := range t.Command {
		h = h.text(element)
	}
	return &setup{file: file, start: h.sum(), meanings: map[models.Action]string{}}
}

// keeps reports whether a test that has passed with some setup need not be run with this one. A patient pass will
// do for a run in a hurry, but not the other way round.
func (s *setup) keeps(test models.Trace, passedWith models.Digest) bool {
	return passedWith == s.of(test) || passedWith == s.digest(test, false)
}

func (s *setup) of(test models.Trace) models.Digest { return s.digest(test, s.file.Hurry) }

func (s *setup) digest(test models.Trace, isHurried bool) models.Digest {
	h := hasher{}.text(s.start)
	if isHurried {
		h = h.text("hurried")
	}
	for _, action := range test {
		meaning, isKnown := s.meanings[action]
		if !isKnown {
			meaning = hasher{}.text(s.file.Meaning(action)).sum()
			s.meanings[action] = meaning
		}
		h = h.text(meaning)
	}
	return models.Digest(h.sum())
}

// HarnessDigest returns the [Record.Harness] of a run with the target. It is empty if that has no harness.
func (t Target) HarnessDigest() models.Digest {
	if t.Harness == nil {
		return ""
	}
	return models.Digest(hasher{}.text(targets.FileOf(t.Harness).Describe()).sum())
}
