package format

import (
	"fmt"
	"strings"

	"github.com/stretchr/testify/require"

	"spinal/internal/network"
	"spinal/models"
)

const storedNetwork = "testdata/stored/version-2.iofts"

var signs = map[network.Op]string{
	network.OpElse:      "else",
	network.OpNot:       "!",
	network.OpNegate:    "-",
	network.OpAnd:       "&",
	network.OpXor:       "xor",
	network.OpOr:        "|",
	network.OpImplies:   "=>",
	network.OpIff:       "<=>",
	network.OpMultiply:  "*",
	network.OpRemainder: "%",
	network.OpAdd:       "+",
	network.OpSubtract:  "-",
	network.OpEqual:     "==",
	network.OpNotEqual:  "!=",
	network.OpLess:      "<",
	network.OpAtMost:    "<=",
	network.OpGreater:   ">",
	network.OpAtLeast:   ">=",
	network.OpDivide:    "div",
	network.OpIndex:     "index",
	network.OpElement:   "element",
	network.OpUpdate:    "update",
}

// describeExpression writes operators first, and formulas over features in braces.
func describeExpression(n *network.Network, e *network.Expression) string {
	switch e.Op {
	case network.OpConstant:
		return n.Spell(e.Kind, e.Value)
	case network.OpVariable:
		return n.Variables[e.Variable].Name
	case network.OpFeatures:
		return "{" + e.Features.String() + "}"
	case network.OpElse:
		return signs[e.Op]
	default:
		parts := []string{signs[e.Op]}
		for _, operand := range e.Operands {
			parts = append(parts, describeExpression(n, operand))
		}
		return "(" + strings.Join(parts, " ") + ")"
	}
}

func describeVariable(n *network.Network, v network.Variable) string {
	values := []string{fmt.Sprintf("%d..%d", v.Type.Min, v.Type.Max)}
	if v.Type.Kind != network.Integer {
		values = nil
		for number := range v.Type.Size() {
			values = append(values, n.Spell(v.Type.Kind, v.Type.Value(number)))
		}
	}
	return fmt.Sprintf("var %s %v %s", v.Name, values, n.Spell(v.Type.Kind, v.Initial))
}

func describeRule(b *models.Behaviour, rule network.Rule) string {
	n := network.Of(b)
	line := fmt.Sprintf("%s: %s %s", n.Components[rule.Component].Name, b.States[rule.From], b.States[rule.To])
	for _, a := range rule.Actions {
		line += " " + a.String()
		for _, argument := range a.Arguments {
			line += " " + describeExpression(n, argument)
		}
	}
	line += " [" + describeExpression(n, rule.Guard) + "]"
	for _, a := range rule.Assignments {
		line += " " + n.Variables[a.Variable].Name + "=" + describeExpression(n, a.Value)
	}
	return line
}

// describeNetwork lists all of a network but its positions and texts.
func describeNetwork(b *models.Behaviour) (lines []string) {
	n := network.Of(b)
	for _, v := range n.Variables {
		lines = append(lines, describeVariable(n, v))
	}
	lines = append(lines, fmt.Sprint("hide ", n.Hidden))
	for _, c := range n.Components {
		var states []models.StateName
		for _, state := range c.States {
			states = append(states, b.States[state])
		}
		initial := b.States[c.Initial]
		lines = append(lines, fmt.Sprintf("component %q [%s] from %s of %v", c.Name, c.Guard, initial, states))
	}
	for _, rule := range n.Rules {
		lines = append(lines, describeRule(b, rule))
	}
	return lines
}

// requireSameNetwork checks that a network reads back as itself, and is then written the same again.
func requireSameNetwork(t require.TestingT, want *models.Behaviour) {
	data, err := Writer{}.Behaviour(want, IOFTS)
	require.NoError(t, err)
	_, got, err := parse(IOFTS, data)
	require.NoError(t, err, string(data))
	require.NotNil(t, got.Network, string(data))
	require.Equal(t, describeNetwork(want), describeNetwork(got), string(data))
	require.Equal(t, behaviourFacts(want), behaviourFacts(got), string(data))
	require.Equal(t, describeRequirements(want), describeRequirements(got), string(data))
	again, err := Writer{}.Behaviour(got, IOFTS)
	require.NoError(t, err)
	require.Equal(t, string(data), string(again))
}

// readText reads a behaviour model from a file named m.iofts.
func readText(r *Reader, content string) (*models.Behaviour, error) {
	_, b, err := r.ModelFrom("m.iofts", strings.NewReader(content))
	return b, err
}

func mustRead(t require.TestingT, content string) *models.Behaviour {
	b, err := readText(new(Reader), content)
	require.NoError(t, err, content)
	return b
}
