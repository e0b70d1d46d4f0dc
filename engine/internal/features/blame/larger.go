package blame

// A cause may be larger than the candidates. Some of those still fit any few failures, so each one that is refuted is
// followed by another, and the search would hardly end.
//
// So the failures are also explained by interactions of any size, each grown greedily by the literal with the highest
// information gain, as in Quinlan's FOIL. If that is much shorter, and has a large one such as a & b & c & d, one of
// its failures is run again without each of the four. When those pass, that failure has no candidate left.

import (
	"math"

	"spinal/engine/internal/halt"
	"spinal/models"
	"spinal/sat"
)

// refute returns runs that are likely to leave a failure without candidates, or none if the explanation looks sound.
func (c *chooser) refute(x explanation) []probe {
	if len(x) < 2 {
		return nil
	}
	var grown explanation
	for left := c.failed; len(left) > 0; left = lacking(left, grown[len(grown)-1]) {
		grown = append(grown, c.grow(left))
	}
	grown = grown.withoutNeedless(c.failed)
	if grown.features()+1 >= x.features() {
		return nil
	}
	for n, i := range grown {
		group := grown.group(n, c.failed)
		if len(i) > c.size && len(group) > 2*len(i) { // chance would do for fewer
			parts := c.newCover(c.without(grown...), c.passed).within(group[:1], c.size)
			return appendProbes(nil, parts, models.Pass)
		}
	}
	return nil
}

// grow returns a minimal interaction that the first of some failures has, and many others, and no passing product.
// There must be one.
func (c *chooser) grow(failed []literalSet) (grown Interaction) {
	literals := c.literalsOf(failed[0])
	for passed := c.passed; len(passed) > 0; {
		halt.Poll(c.ctx)
		var best sat.Lit
		highest := math.Inf(-1)
		for _, l := range literals {
			failures, passes := countHaving(failed, Interaction{l}), countHaving(passed, Interaction{l})
			gain := float64(failures) * (logShare(failures, passes) - logShare(len(failed), len(passed)))
			if passes < len(passed) && gain > highest {
				best = l
				highest = gain
			}
		}
		grown = append(grown, best)
		failed = having(failed, grown)
		passed = having(passed, grown)
	}
	for n := len(grown) - 1; n >= 0; n-- {
		if shorter := allBut(grown, n); countHaving(c.passed, shorter) == 0 {
			grown = shorter
		}
	}
	return grown
}

// logShare returns the logarithm of the share of failures among some runs.
func logShare(failures, passes int) float64 {
	return math.Log(float64(failures) / float64(failures+passes))
}
