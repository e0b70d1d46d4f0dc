package models

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOnlyTransitionsWithTheSameEndsAndActionAreJoined(t *testing.T) {
	var b BehaviourBuilder
	s := b.State("s")
	u := b.State("u")
	in := Action{Kind: Input, Name: "a"}
	out := Action{Kind: Output, Name: "a"}
	b.Add(Transition{From: s, To: u, Action: in, Guard: Selected("x"), Position: Position{Line: 1}})
	b.Add(Transition{From: s, To: u, Action: out})
	b.Add(Transition{From: s, To: s, Action: in})
	b.Add(Transition{From: u, To: u, Action: in})
	b.Add(Transition{From: b.State("s"), To: u, Action: in, Guard: Selected("y"), Position: Position{Line: 2}})
	b.Add(Transition{From: s, To: u, Action: in, Guard: Selected("z")})
	b.Declare(out)
	b.Constrain(Selected("x"))
	model, err := b.Build(u, nil)
	require.NoError(t, err)

	var guards []string
	for _, transition := range model.Transitions {
		guards = append(guards, transition.Guard.String())
	}
	require.Equal(t, []string{"x | y | z", "true", "true", "true"}, guards)
	require.Equal(t, 1, model.Transitions[0].Position.Line)
	require.Equal(t, []StateName{"s", "u"}, model.States)
	require.Equal(t, u, model.Initial)
	require.Equal(t, []Action{out}, model.Declared)
	require.Len(t, model.Products().Constraints, 1)

	_, err = b.Build(s, nil)
	require.EqualError(t, err, "the initial state 0 is no state of this model", "the builder is empty again")
}

func TestMistakesInABehaviour(t *testing.T) {
	type steps = func(*BehaviourBuilder)
	add := func(t Transition) steps { return func(b *BehaviourBuilder) { b.Add(t) } }
	guard := func(f *Formula) steps { return add(Transition{Action: Tau(), Guard: f}) }
	cruise := Selected("cruise")
	for _, c := range []struct {
		steps steps
		want  string
	}{
		{add(Transition{To: 1, Action: Tau()}), "the transition 0 -> 1 : tau has an end that is no state"},
		{add(Transition{From: -1, Action: Tau()}), "the transition -1 -> 0 : tau has an end that is no state"},
		{add(Transition{Action: Delta()}), "s -> s : delta cannot be added: quiescence is derived"},
		{add(Transition{Action: Action{Kind: Silent, Name: "x"}}), "a silent action has no name"},
		{add(Transition{Action: Action{Kind: Quiescence + 1}}), "the action is of no known kind"},
		{add(Transition{Action: Action{Name: "\xff"}}), "the name of the action is not UTF-8"},
		{guard(Selected("criuse")), "unknown feature criuse; did you mean cruise?"},
		{guard(&Formula{Op: OpNot}), "wrong number of operands"},
		{guard(&Formula{Op: OpIff, Operands: []*Formula{cruise}}), "wrong number of operands"},
		{guard(&Formula{Op: OpTrue, Operands: []*Formula{cruise}}), "wrong number of operands"},
		{guard(&Formula{Op: OpXor, Operands: []*Formula{cruise, nil}}), "a formula is nil"},
		{guard(&Formula{Op: OpSum + 1}), "no known operator"},
		{func(b *BehaviourBuilder) { b.State("\xff") }, `the name of the state e"\xff" is not UTF-8`},
		{func(b *BehaviourBuilder) { b.Declare(Tau()) }, "the action tau cannot be declared"},
		{func(b *BehaviourBuilder) { b.Constrain(nil) }, "a constraint cannot be added: a formula is nil"},
		{func(b *BehaviourBuilder) { b.Constrain(Selected("windscreen")) }, "unknown feature windscreen"},
	} {
		var features FeatureModel
		features.Add(Feature{Name: "cruise"})
		var b BehaviourBuilder
		initial := b.State("s")
		c.steps(&b)
		model, err := b.Build(initial, &features)
		require.Nil(t, model, c.want)
		require.ErrorContains(t, err, c.want)
		require.ErrorAs(t, err, new(*Error))
	}
}
