package novelty

import (
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// An oldPlace is one state of S, and all those of L, after a trace. If only components outside the region can make
// the trace old, tested is None.
type oldPlace struct {
	state  models.StateID
	tested system.Kernel
}

// nearPlaces is how many places of a state are kept beside it, in one line of the processor's cache. Most states
// have no more, and states that are met together lie together, so they are found much sooner than in a map.
const nearPlaces = 8

// A placeIndex gives the node of each place. The root is the node of none.
type placeIndex struct {
	near [][nearPlaces]nearPlace // by state
	rest map[oldPlace]graph.Node
}

type nearPlace struct {
	tested system.Kernel
	node   graph.Node
}

// number returns the node of a place. If it has none yet, it gets the fresh one.
func (x *placeIndex) number(p oldPlace, fresh graph.Node) graph.Node {
	if missing := int(p.state) + 1 - len(x.near); missing > 0 {
		x.near = append(x.near, make([][nearPlaces]nearPlace, missing)...)
	}
	for i := range nearPlaces {
		near := &x.near[p.state][i]
		if near.node == graph.Root {
			*near = nearPlace{p.tested, fresh}
		}
		if near.tested == p.tested {
			return near.node
		}
	}
	if n, known := x.rest[p]; known {
		return n
	}
	if x.rest == nil {
		x.rest = map[oldPlace]graph.Node{}
	}
	x.rest[p] = fresh
	return fresh
}
