package merge

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/halt"
	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/format"
)

func input(name string) models.Action { return models.Action{Kind: models.Input, Name: name} }

func outputs(names ...string) (trace models.Trace) {
	for _, name := range names {
		trace = append(trace, models.Action{Kind: models.Output, Name: name})
	}
	return trace
}

func twoFeatures() *models.FeatureModel {
	var b models.FeatureModelBuilder
	b.Free("f", "g")
	return halt.Must(b.Build())
}

func drawMachine(t *rapid.T) Machine {
	answers := rapid.SampledFrom([]models.Trace{nil, outputs("x"), outputs("y"), outputs("x", "y"), outputs("x !y")})
	states := rapid.IntRange(0, 4).Draw(t, "states")
	m := Machine{Greeting: Row{Input: models.Tau(), Outputs: answers.Draw(t, "greeting")}, Rows: make([][]Row, states)}
	if states == 0 {
		m.Greeting.To = Stopped
	}
	for from := range m.Rows {
		for _, name := range []string{"a", "b", "c"} {
			if rapid.IntRange(0, 4).Draw(t, "taken") > 0 {
				to := rapid.IntRange(Stopped, states-1).Draw(t, "to")
				m.Rows[from] = append(m.Rows[from], Row{input(name), answers.Draw(t, "answer"), to})
			}
		}
	}
	return m
}

// requireMachine walks one product of a model beside the machine that it should be.
func requireMachine(t *rapid.T, joint *models.Behaviour, part MachinePart) {
	leaving := func(from models.StateID) []models.Transition {
		return slices.DeleteFunc(slices.Clone(joint.Transitions), func(t models.Transition) bool {
			return t.From != from || !part.Selection.Satisfies(joint.Features, t.Guard)
		})
	}
	met := map[string]bool{}
	var follow func(at models.StateID, row Row)
	follow = func(at models.StateID, row Row) {
		var answer models.Trace
		for next := leaving(at); len(next) > 0 && next[0].Action.Kind != models.Input; next = leaving(at) {
			require.Len(t, next, 1)
			if next[0].Action != models.Tau() {
				answer = append(answer, next[0].Action)
			}
			at = next[0].To
		}
		require.Equal(t, row.Outputs, answer)
		if row.To == Stopped {
			require.Empty(t, leaving(at))
		}
		if row.To == Stopped || met[fmt.Sprint(at, row.To)] {
			return
		}
		met[fmt.Sprint(at, row.To)] = true
		taken := leaving(at)
		require.Len(t, taken, len(part.Machine.Rows[row.To]))
		for _, next := range part.Machine.Rows[row.To] {
			i := slices.IndexFunc(taken, func(t models.Transition) bool { return t.Action == next.Input })
			require.NotEqual(t, -1, i)
			follow(taken[i].To, next)
		}
	}
	follow(joint.Initial, part.Machine.Greeting)
}

func TestEachProductOfJoinedMachinesIsItsMachine(t *testing.T) {
	selections := []Selection{{false, false}, {true, false}, {false, true}, {true, true}}
	seeded.Check(t, func(t *rapid.T) {
		var parts []MachinePart
		for _, selection := range selections[:rapid.IntRange(1, len(selections)).Draw(t, "parts")] {
			parts = append(parts, MachinePart{selection, drawMachine(t)})
		}
		joint := JoinMachines(twoFeatures(), parts)
		for _, part := range parts {
			requireMachine(t, joint, part)
		}
	})
}

func TestMachinesThatDifferInOneAnswerShareTheirStates(t *testing.T) {
	lock := func(opened models.Trace) Machine {
		return Machine{Greeting: Row{Input: models.Tau()}, Rows: [][]Row{
			{{input("open"), opened, 1}, {input("shut"), nil, 0}},
			{{input("open"), outputs("no"), 1}, {input("shut"), outputs("ok"), 0}},
		}}
	}
	joint := JoinMachines(twoFeatures(), []MachinePart{
		{Selection{false, false}, lock(outputs("ok"))},
		{Selection{true, false}, lock(outputs("ok", "beep"))},
	})
	require.Equal(t, `features f, g
constraint !g & (!f | f)
initial s0

s0 -> s1 : ?open !ok [!f]
s0 -> s1 : ?open !ok !beep [f]
s0 -> s0 : ?shut

s1 -> s1 : ?open !no
s1 -> s0 : ?shut !ok
`, string(halt.Must(format.Writer{Rows: true}.Behaviour(joint, format.IOFTS))))
}

func TestAStateOfOneProductHasNoGuards(t *testing.T) {
	plain := Machine{Greeting: Row{Input: models.Tau()}, Rows: [][]Row{{{input("lock"), nil, 0}}}}
	locking := Machine{Greeting: plain.Greeting, Rows: [][]Row{
		{{input("lock"), outputs("ok"), 1}},
		{{input("lock"), outputs("no"), 1}},
	}}
	parts := []MachinePart{{Selection{false, false}, plain}, {Selection{true, true}, locking}}
	joint := JoinMachines(twoFeatures(), parts)
	require.Contains(t, string(halt.Must(format.Writer{Rows: true}.Behaviour(joint, format.IOFTS))), `
s0 -> s0 : ?lock [!f]
s0 -> s1 : ?lock !ok [f]

s1 -> s1 : ?lock !no
`)
}
