package harness

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"spinal/models"
)

// A remembered text may be a password or a token, so no report shows it. Where the harness puts it, in an input or in
// a group of a pattern, it is known exactly. But a program may also repeat it in another line, in its log or in a
// later test. So all that is shown is searched for the texts that have been remembered.

const (
	// shortestSecret is the length from which a text is searched for. The number 7 is in too many lines by chance.
	shortestSecret = 4
	// generationSize bounds the memory of a soak test: a text is forgotten after that many others, or twice as many.
	generationSize = 50_000
)

// Secrets are the texts that the runs of one source have remembered. Several goroutines may use them.
type Secrets struct {
	// inModel reports whether the specification has an output, whose name is then no secret.
	inModel func(models.Action) bool

	mutex         sync.RWMutex
	recent, older generation
}

type secret struct {
	name Placeholder
	text string
}

// A generation finds secrets by the ways in which they may be spelled.
type generation struct {
	bySpelling map[string]secret
	// lengths has, for the first shortestSecret bytes of a spelling, how long it can be.
	lengths map[string][]int
}

// NewSecrets returns none so far, for a specification that has the outputs of which inModel is true.
func NewSecrets(inModel func(models.Action) bool) *Secrets { return &Secrets{inModel: inModel} }

func (s *Secrets) add(name Placeholder, text string) {
	if len(text) < shortestSecret {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.recent.bySpelling == nil || len(s.recent.bySpelling) >= generationSize {
		s.older = s.recent
		s.recent = generation{bySpelling: map[string]secret{}, lengths: map[string][]int{}}
	}
	for _, spelling := range []string{text, strings.ReplaceAll(text, " ", "+")} { // a query has + for a blank
		s.recent.bySpelling[spelling] = secret{name, text}
		start := spelling[:shortestSecret]
		if !slices.Contains(s.recent.lengths[start], len(spelling)) {
			s.recent.lengths[start] = append(s.recent.lengths[start], len(spelling))
		}
	}
}

// longestAt returns the longest secret that counts at a place in a text, and the length of its spelling there, or 0.
func (s *Secrets) longestAt(text string, start int, counts filter) (found secret, length int) {
	rest := text[start:]
	for _, g := range [...]*generation{&s.recent, &s.older} {
		for _, n := range g.lengths[rest[:shortestSecret]] {
			if n <= length || n > len(rest) {
				continue
			}
			candidate, known := g.bySpelling[rest[:n]]
			if known && counts(text, occurrence{candidate, start, start + n}) {
				found = candidate
				length = n
			}
		}
	}
	return found, length
}

// Hide returns a text with the name of each secret, in braces, in its place.
func (s *Secrets) Hide(text string) string {
	return s.replace(text, everywhere, func(found secret) string { return string(found.name) }, unescaped)
}

// replace puts a text in place of each secret that counts, and passes the rest through between.
func (s *Secrets) replace(text string, counts filter, by func(secret) string, between func(string) string) string {
	var hidden strings.Builder
	copied := 0
	for _, o := range s.occurrencesIn(text, counts) {
		if o.start >= copied {
			hidden.WriteString(between(text[copied:o.start]))
			hidden.WriteString(by(o.secret))
		}
		copied = max(copied, o.end)
	}
	return hidden.String() + between(text[copied:])
}

// An occurrence is a secret at its place in a text.
type occurrence struct {
	secret
	start, end int
}

// A filter says which occurrences in a text count.
type filter func(text string, o occurrence) bool

func everywhere(string, occurrence) bool { return true }

// occurrencesIn returns those of a text in order, the longer first. They may overlap.
func (s *Secrets) occurrencesIn(text string, counts filter) []occurrence {
	// layers is how many escapings may lie over each other, as in a URL inside a JSON string.
	const layers = 2
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	if s.recent.bySpelling == nil {
		return nil
	}
	all := s.search(text, layers, counts)
	slices.SortStableFunc(all, func(a, b occurrence) int { return cmp.Or(a.start-b.start, b.end-a.end) })
	return all
}

// search looks at a text as it is, and under some layers of escapes.
func (s *Secrets) search(text string, layers int, counts filter) (all []occurrence) {
	for i := 0; i+shortestSecret <= len(text); {
		found, length := s.longestAt(text, i, counts)
		if length > 0 {
			all = append(all, occurrence{found, i, i + length})
		}
		i += max(length, 1)
	}
	if layers == 0 {
		return all
	}
	for _, e := range escapings {
		if r, differs := e.read(text); differs {
			for _, o := range s.search(r.text, layers-1, counts) {
				all = append(all, occurrence{o.secret, r.original(o.start), r.original(o.end)})
			}
		}
	}
	return all
}
