// Package merge joins the models of single products into one model with guards.
//
// The states of each model are mapped one to one into the joint states, and each joint transition is
// guarded by the products that have it. So every product keeps exactly its own transition system,
// whichever mapping is chosen: a good one only makes the result smaller.
package merge

import (
	"fmt"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Part is the flat model of one product. Its guards are not looked at.
type Part struct {
	Selection Selection
	Model     *models.Behaviour
}

// Join returns a model over the features whose products are those of the parts. There must be at
// least one part, and no two with the same selection. What a part cannot reach is left out.
// Guards name the preferred features, as far as those tell the parts apart.
func Join(features *models.FeatureModel, parts []Part, preferred ...models.FeatureID) *models.Behaviour {
	j := &joint{taken: map[models.StateName]bool{}, isNear: haveOneKind, sharedPart: 1}
	selections := make([]Selection, len(parts))
	for i, part := range parts {
		selections[i] = part.Selection
		j.add(i, part.Model)
	}

	var b models.BehaviourBuilder
	for _, name := range j.names {
		b.State(name)
	}
	guards := newGuards(features, selections, preferred)
	for from, edges := range j.edges {
		for _, e := range edges {
			b.Add(models.Transition{From: models.StateID(from), To: e.to, Action: e.action, Guard: guards.of(e.parts)})
		}
	}
	b.Declare(declared(parts)...)
	if rule := guards.anyProduct(); rule.Op != models.OpTrue {
		b.Constrain(rule)
	}
	return halt.Must(b.Build(initial, features))
}

// declared returns the actions that any part declares, each once.
func declared(parts []Part) []models.Action {
	var actions []models.Action
	seen := map[models.Action]bool{}
	for _, part := range parts {
		for _, action := range part.Model.Declared {
			if !seen[action] {
				seen[action] = true
				actions = append(actions, action)
			}
		}
	}
	return actions
}

// initial is the joint state that every part starts in.
const initial models.StateID = 0

// An edge is a transition, seen from its source.
type edge struct {
	action models.Action
	to     models.StateID
	parts  []int // those that have it, ascending; nil in a part's own graph
}

// A graph has the edges of each state.
type graph [][]edge

func graphOf(b *models.Behaviour) graph {
	g := make(graph, len(b.States))
	for _, t := range b.Transitions {
		g[t.From] = append(g[t.From], edge{action: t.Action, to: t.To})
	}
	return g
}

// A joint is the model of the parts that have been added.
type joint struct {
	edges graph
	names []models.StateName
	taken map[models.StateName]bool
	// A state that no action of the joint model leads to may take the target of an action that isNear its own, if that
	// has the sharedPart of its actions.
	isNear     func(a, b models.Action) bool
	sharedPart float64
}

func haveOneKind(a, b models.Action) bool { return a.Kind == b.Kind }

// add adds the transitions of the part with the given number.
func (j *joint) add(part int, b *models.Behaviour) {
	own := graphOf(b)
	image := match(j, own, b)
	for from, edges := range own {
		if image[from] == unmapped {
			continue
		}
		for _, e := range edges {
			j.addEdge(part, image[from], e.action, image[e.to])
		}
	}
}

func (j *joint) addEdge(part int, from models.StateID, action models.Action, to models.StateID) {
	i := slices.IndexFunc(j.edges[from], func(e edge) bool { return e.to == to && e.action == action })
	if i < 0 {
		i = len(j.edges[from])
		j.edges[from] = append(j.edges[from], edge{action: action, to: to})
	}
	if e := &j.edges[from][i]; !slices.Contains(e.parts, part) {
		e.parts = append(e.parts, part)
	}
}

// addState adds a state with the given name, and a number after it if that is taken.
func (j *joint) addState(wanted models.StateName) models.StateID {
	name := wanted
	for n := 2; j.taken[name]; n++ {
		name = models.StateName(fmt.Sprintf("%s_%d", wanted, n))
	}
	j.taken[name] = true
	j.names = append(j.names, name)
	j.edges = append(j.edges, nil)
	return models.StateID(len(j.names) - 1)
}
