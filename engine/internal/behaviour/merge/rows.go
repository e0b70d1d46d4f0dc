package merge

import (
	"fmt"
	"slices"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// The machines that are learned are joined row by row, and not action by action. So no state is stable in one product
// and within an answer in another, and a row needs just one guard:
//
//	s0 -> s0 : ?read !ok !text [open]
//	s0 -> s0 : ?read !denied [!open]

// A Machine is a Mealy machine. Its states are numbered from 0, the initial one.
type Machine struct {
	// Greeting has tau for its input, and leads to the state 0 unless the machine stops with it.
	Greeting Row
	// Rows is by state.
	Rows [][]Row
}

// A Row is an input with the outputs that answer it.
type Row struct {
	Input   models.Action
	Outputs models.Trace
	// To is a state of the machine, or Stopped.
	To int
}

// Stopped is a state that takes no input.
const Stopped = -1

// A MachinePart is the machine of one product.
type MachinePart struct {
	Selection Selection
	Machine   Machine
}

// The names of the states that have no number.
const (
	startName   models.StateName = "start"
	stoppedName models.StateName = "stopped"
)

// JoinMachines is [Join] for machines. The stable states of the result are s0, s1 and so on, and those within an answer
// are named after the one that it leads to. Only the first transition of a row has a guard, and only if some product
// that comes to its state lacks it.
func JoinMachines(features *models.FeatureModel, parts []MachinePart, preferred ...models.FeatureID) *models.Behaviour {
	rows := rowTable{}
	j := &joint{taken: map[models.StateName]bool{}, isNear: rows.haveOneInput, sharedPart: 0.5}
	selections := make([]Selection, len(parts))
	for i, part := range parts {
		selections[i] = part.Selection
		j.add(i, rows.folded(part.Machine))
	}
	u := &unfolder{joint: j, rows: rows, guards: newGuards(features, selections, preferred)}
	first := u.unfold()
	if rule := u.guards.anyProduct(); rule.Op != models.OpTrue {
		u.builder.Constrain(rule)
	}
	return halt.Must(u.builder.Build(first, features))
}

// A rowTable has the rows that actions stand for while machines are matched.
type rowTable map[models.Action]Row

// folded returns a machine as a model with one transition for each row. The initial state has only the greeting.
func (t rowTable) folded(m Machine) *models.Behaviour {
	b := &models.Behaviour{States: []models.StateName{startName, stoppedName}}
	const firstState = 2
	add := func(from int, r Row) {
		action := models.Action{Kind: models.Input, Name: r.Input.Quoted() + r.Outputs.String()}
		t[action] = r
		b.Transitions = append(b.Transitions, models.Transition{
			From:   models.StateID(from),
			To:     models.StateID(firstState + r.To), // Stopped is the state before the first
			Action: action,
		})
	}
	add(0, m.Greeting)
	for from, rows := range m.Rows {
		b.States = append(b.States, models.StateName(fmt.Sprint("s", from)))
		for _, r := range rows {
			add(firstState+from, r)
		}
	}
	return b
}

func (t rowTable) haveOneInput(a, b models.Action) bool { return t[a].Input == t[b].Input }

// An unfolder gives each action of a row its own transition again.
type unfolder struct {
	joint   *joint
	rows    rowTable
	guards  *guards
	builder models.BehaviourBuilder
	names   []models.StateName // by joint state
	// visitors has, for each joint state, the set of the parts that come to it.
	visitors []map[int]bool
	// before has the states from which an output leads to another, and within counts them by joint state.
	before map[outputEdge]models.StateID
	within map[models.StateID]int
}

type outputEdge struct {
	output models.Action
	to     models.StateID
}

// unfold adds all transitions, and returns the initial state. That is start only if there is a greeting.
func (u *unfolder) unfold() models.StateID {
	u.before = map[outputEdge]models.StateID{}
	u.within = map[models.StateID]int{}
	u.nameStates()
	u.findVisitors()
	first := initial
	if greetings := u.joint.edges[initial]; len(greetings) == 1 && len(u.rows[greetings[0].action].Outputs) == 0 {
		first = greetings[0].to
	}
	result := u.builder.State(u.names[first])
	for from, edges := range u.joint.edges {
		if models.StateID(from) == initial && first != initial {
			continue
		}
		for _, e := range u.byInput(edges) {
			u.addRow(models.StateID(from), e)
		}
	}
	return result
}

// nameStates numbers the states without gaps.
func (u *unfolder) nameStates() {
	numbered := 0
	for state, name := range u.joint.names {
		if name != startName && (name != stoppedName || len(u.joint.edges[state]) > 0) {
			name = models.StateName(fmt.Sprint("s", numbered))
			numbered++
		}
		u.names = append(u.names, name)
	}
}

func (u *unfolder) findVisitors() {
	for range u.joint.edges {
		u.visitors = append(u.visitors, map[int]bool{})
	}
	for from, edges := range u.joint.edges {
		for _, e := range edges {
			for _, part := range e.parts {
				u.visitors[from][part] = true
				u.visitors[e.to][part] = true
			}
		}
	}
}

// byInput returns edges so that those of one input stand together.
func (u *unfolder) byInput(edges []edge) []edge {
	order := map[models.Action]int{}
	for i, e := range slices.Backward(edges) {
		order[u.rows[e.action].Input] = i
	}
	return slices.SortedStableFunc(slices.Values(edges), func(a, b edge) int {
		return order[u.rows[a.action].Input] - order[u.rows[b.action].Input]
	})
}

func (u *unfolder) addRow(from models.StateID, e edge) {
	row := u.rows[e.action]
	first := row.Input
	rest := row.Outputs
	if first == models.Tau() && len(rest) > 0 {
		first = rest[0]
		rest = rest[1:]
	}
	t := models.Transition{From: u.builder.State(u.names[from]), To: u.answering(rest, e.to), Action: first}
	if len(e.parts) < len(u.visitors[from]) {
		t.Guard = u.guards.of(e.parts)
	}
	u.builder.Add(t)
}

// answering returns the state that gives some outputs, and then is in a joint state.
func (u *unfolder) answering(outputs models.Trace, target models.StateID) models.StateID {
	at := u.builder.State(u.names[target])
	for _, output := range slices.Backward(outputs) {
		key := outputEdge{output, at}
		if _, known := u.before[key]; !known {
			u.within[target]++
			u.before[key] = u.builder.State(models.StateName(fmt.Sprintf("to_%s_%d", u.names[target], u.within[target])))
			u.builder.Add(models.Transition{From: u.before[key], To: at, Action: output})
		}
		at = u.before[key]
	}
	return at
}
