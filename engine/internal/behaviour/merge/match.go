package merge

import (
	"slices"
	"strings"

	"spinal/models"
)

// A part and the joint model are walked side by side from their initial states. A state that the same
// action leads to in both is shared. The others wait until that is exhausted, and then take a free
// state that looks like them, or else a new one.

const unmapped models.StateID = -1

// An arrival is a transition from a state that has its image.
type arrival struct {
	from models.StateID
	edge
}

// A matcher maps the states of one part to joint states.
type matcher struct {
	joint *joint
	own   graph
	names []models.StateName

	image []models.StateID // by state of the part
	used  map[models.StateID]bool
	// alike has the joint states by their signature. Those at the front may have been used since.
	alike map[string][]models.StateID
	// fresh and waiting hold arrivals that have not been looked at, and those that the joint model lacks.
	fresh, waiting []arrival
}

// match returns a one-to-one map from the reachable states of a part to joint states, which it adds as needed.
func match(j *joint, own graph, b *models.Behaviour) []models.StateID {
	m := &matcher{
		joint: j,
		own:   own,
		names: b.States,
		image: slices.Repeat([]models.StateID{unmapped}, len(own)),
		used:  map[models.StateID]bool{},
		alike: map[string][]models.StateID{},
	}
	for state, edges := range j.edges {
		key := signature(edges)
		m.alike[key] = append(m.alike[key], models.StateID(state))
	}
	if len(j.edges) == 0 {
		j.addState(b.States[b.Initial])
	}
	m.assign(b.Initial, initial)
	for len(m.fresh)+len(m.waiting) > 0 {
		if len(m.fresh) > 0 {
			m.follow(pop(&m.fresh))
		} else {
			m.place(pop(&m.waiting))
		}
	}
	return m.image
}

func pop[T any](queue *[]T) T {
	first := (*queue)[0]
	*queue = (*queue)[1:]
	return first
}

func (m *matcher) assign(state, image models.StateID) {
	m.image[state] = image
	m.used[image] = true
	for _, e := range m.own[state] {
		m.fresh = append(m.fresh, arrival{state, e})
	}
}

// follow maps the target of an arrival to where the joint model goes with the same action, if it can.
func (m *matcher) follow(a arrival) {
	if m.image[a.to] != unmapped {
		return
	}
	best, _ := m.likest(a, func(e edge) bool { return e.action == a.action })
	if best == unmapped {
		m.waiting = append(m.waiting, a)
		return
	}
	m.assign(a.to, best)
}

// place maps the target of an arrival that the joint model cannot follow.
func (m *matcher) place(a arrival) {
	if m.image[a.to] != unmapped {
		return
	}
	best, common := m.likest(a, func(e edge) bool { return m.joint.isNear(e.action, a.action) })
	if float64(common) < m.joint.sharedPart*float64(len(m.own[a.to])) || best == unmapped {
		best = m.freeAlike(a.to)
	}
	if best == unmapped {
		best = m.joint.addState(m.names[a.to])
	}
	m.assign(a.to, best)
}

// likest returns the free target of a wanted joint edge that has most actions in common with the
// target of the arrival, and how many those are.
func (m *matcher) likest(a arrival, wanted func(edge) bool) (best models.StateID, most int) {
	best = unmapped
	for _, e := range m.joint.edges[m.image[a.from]] {
		if m.used[e.to] || !wanted(e) {
			continue
		}
		common := commonActions(m.own[a.to], m.joint.edges[e.to])
		if best == unmapped || common > most {
			best = e.to
			most = common
		}
	}
	return best, most
}

// freeAlike returns a free joint state with the same actions as a state of the part, or unmapped.
func (m *matcher) freeAlike(state models.StateID) models.StateID {
	key := signature(m.own[state])
	for len(m.alike[key]) > 0 {
		candidate := m.alike[key][0]
		m.alike[key] = m.alike[key][1:]
		if !m.used[candidate] {
			return candidate
		}
	}
	return unmapped
}

// commonActions counts the edges of own whose action one of the others has.
func commonActions(own, others []edge) int {
	common := 0
	for _, e := range own {
		if slices.ContainsFunc(others, func(other edge) bool { return other.action == e.action }) {
			common++
		}
	}
	return common
}

// signature spells the set of the edges' actions.
func signature(edges []edge) string {
	actions := make([]string, len(edges))
	for i, e := range edges {
		actions[i] = e.action.Quoted()
	}
	slices.Sort(actions)
	return strings.Join(slices.Compact(actions), " ")
}
