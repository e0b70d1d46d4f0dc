package blame

import (
	"slices"

	"spinal/models"
)

// A probe is a product to run, with the outcome that is expected, if any.
type probe struct {
	product  literalSet
	expected models.Outcome
}

func appendProbes(probes []probe, products []literalSet, expected models.Outcome) []probe {
	for _, product := range products {
		probes = append(probes, probe{product, expected})
	}
	return probes
}

// An assessment is what some evidence shows, and what to run next. It stands as long as those runs end as expected.
type assessment struct {
	// unexplained is nil unless a failure has no candidate. Then there is nothing else.
	unexplained literalSet
	// causes is empty until all failures are explained by causes that are confirmed, and candidates is from then on.
	causes            explanation
	candidates        []Interaction
	hasMoreCandidates bool

	// next is empty if the search is over.
	next []probe
	// stage says what those runs are for, and later guesses how many will follow them.
	stage string
	later int
}

// usualRuns is about how many runs it takes to confirm a cause, and again to look behind it.
const usualRuns = 8

// assess chooses at most the given number of runs to go side by side, where each would be better for knowing the last.
func (c *chooser) assess(width int) (a assessment) {
	causes, unexplained := c.explain(c.ctx, c.evidence, c.size)
	if unexplained != nil {
		return assessment{unexplained: unexplained}
	}
	for n := range causes {
		g := causes.group(n, c.failed)
		if len(g) == 0 {
			continue // an earlier candidate has been changed for one that explains more
		}
		s := c.shortlistOf(g)
		causes[n] = s.best
		a.later += s.halvings() + 2*usualRuns
		if len(a.next) < width && c.couldBeFlukes(g) {
			a.next = append(a.next, probe{g[0], models.Fail})
		}
		a.next = c.appendHalvings(a.next, s, allBut(causes, n), width)
		listed, hasMore := c.listed(g)
		a.candidates = append(a.candidates, listed...)
		a.hasMoreCandidates = a.hasMoreCandidates || hasMore
	}
	if probes := c.refute(causes); len(probes) > 0 {
		a.next = probes
		a.stage = "trying a larger cause"
		return a
	}
	if len(a.next) > 0 {
		a.stage = "halving the candidates"
		a.later = max(0, a.later-len(a.next))
		return a
	}
	causes = causes.withoutNeedless(c.failed)
	if a.next = c.confirm(causes); len(a.next) > 0 {
		a.stage = "confirming"
		a.later = usualRuns
		return a
	}
	next := appendProbes(nil, c.reveal(causes), models.Pass)
	return assessment{causes: causes, next: next, stage: "looking for hidden failures"}
}

// appendHalvings adds different products that halve a shortlist and lack the other candidates, up to a width.
func (c *chooser) appendHalvings(probes []probe, s shortlist, others []Interaction, width int) []probe {
	required := c.without(others...)
	for range min(s.halvings(), width-len(probes)) {
		product := c.halve(s, required)
		if product == nil {
			break
		}
		if !slices.ContainsFunc(probes, func(p probe) bool { return slices.Equal(p.product, product) }) {
			probes = append(probes, probe{product: product})
		}
	}
	return probes
}

// couldBeFlukes reports whether a group is so small that chance would explain it, and none of it has failed twice. One
// more run of the same product then shows a flaky test, where ruling out all its candidates would take dozens.
func (c *chooser) couldBeFlukes(group []literalSet) bool {
	const small = 2
	return len(group) <= small && indexOf(group[1:], group[0]) < 0 && indexOf(c.skipped, group[0]) < 0
}
