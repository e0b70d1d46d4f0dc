package plan

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
	"spinal/internal/network"
)

func TestLiftingThroughWhatIsAwakeIsLiftingThroughAll(t *testing.T) {
	reachtest.ForRandomNetworks(t, reach.Cones, func(t *testing.T, r *reachtest.Reference) (taken reach.Shortcuts) {
		m := r.Read(t)
		l := newLayout(m.Model)
		for _, product := range r.InScope.List() {
			p := newParts(l, m.Valuation(product), false)
			lifters := newLifters(l, p.has)
			all := lifters.newLifter(m.Observable())
			for c := range network.ComponentID(len(m.Components)) {
				x := p.explored(&group{part: m.Cone([]network.ComponentID{c}, nil)})
				x.exploreUpTo(sampleStates)
				awake := lifters.wakers.awake(x.part, len(m.Components))
				if len(awake) == len(m.Components) {
					continue
				}
				taken = reach.Cones
				some := lifters.through(awake)
				for _, state := range x.order {
					for _, last := range x.leaving(state) {
						path := append(x.wayTo(state), last)
						require.Equal(t, all.lift(x.part, path), some.lift(x.part, path))
					}
				}
			}
		}
		return taken
	})
}

func TestTheTestsOfADeviceWakeNoOther(t *testing.T) {
	m := reachtest.Read(t, reachtest.Wired(reachtest.Many, "true"))
	l := newLayout(m.Model)
	w := newWakers(l, newParts(l, m.EveryFeature(true), false).has)
	for _, g := range l.ownParts() {
		require.Equal(t, g.part.Components, w.awake(g.part, len(m.Components)))
	}
}
