package network

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func number(v Value) *Expression { return &Expression{Op: OpConstant, Kind: Integer, Value: v} }

func variable(v VariableID) *Expression { return &Expression{Op: OpVariable, Variable: v} }

func apply(op Op, operands ...*Expression) *Expression {
	return &Expression{Op: op, Operands: operands}
}

func TestOperators(t *testing.T) {
	// Each row has the results for the operands (0, 1), (1, 1) and (1, 0).
	for op, want := range map[Op][3]Value{
		OpAnd: {0, 1, 0}, OpOr: {1, 1, 1}, OpXor: {1, 0, 1}, OpIff: {0, 1, 0}, OpImplies: {1, 1, 0},
		OpAdd: {1, 2, 1}, OpSubtract: {-1, 0, 1}, OpMultiply: {0, 1, 0}, OpNot: {1, 0, 0}, OpNegate: {0, -1, -1},
		OpEqual: {0, 1, 0}, OpNotEqual: {1, 0, 1},
		OpLess: {1, 0, 0}, OpAtMost: {1, 1, 0}, OpGreater: {0, 0, 1}, OpAtLeast: {0, 1, 1},
	} {
		for i, operands := range [][2]Value{{0, 1}, {1, 1}, {1, 0}} {
			got, err := apply(op, number(operands[0]), number(operands[1])).Evaluate(nil)
			require.NoError(t, err)
			require.Equal(t, want[i], got, "operator %d on %v", op, operands)
		}
	}
}

func TestARemainderHasTheSignOfItsDivisor(t *testing.T) {
	require.EqualValues(t, 3, Remainder(-1, 4))
	require.EqualValues(t, -3, Remainder(1, -4))
	require.EqualValues(t, 0, Remainder(-4, 4))
	require.EqualValues(t, 1, Remainder(5, 4))
}

func TestARemainderByZeroFailsOnlyWhereItIsEvaluated(t *testing.T) {
	wrong := apply(OpEqual, apply(OpRemainder, number(1), number(0)), number(0))
	_, err := apply(OpAnd, number(True), wrong).Evaluate(nil)
	require.ErrorIs(t, err, ErrRemainderByZero)
	got, err := apply(OpImplies, number(False), wrong, number(False)).Evaluate(nil)
	require.NoError(t, err)
	require.Equal(t, False, got)
}

func TestAnActionIsNamedByItsArguments(t *testing.T) {
	n := &Network{Names: []string{"day", "night"}}
	arguments := []*Expression{number(-3), {Kind: Bool, Value: True}, {Kind: Name, Value: 1}}
	got, err := n.Instance(Action{Action: models.Action{Kind: models.Output, Name: "at"}, Arguments: arguments}, nil)
	require.NoError(t, err)
	require.Equal(t, "!at(-3,true,night)", got.String())
	require.Equal(t, "at", Stem(got.Name))
	require.Equal(t, "a (b", Stem("a (b"))
}

func TestCasesTellApartOnlyWhatIsRead(t *testing.T) {
	boolean := func(VariableID) Type { return Type{Kind: Bool, Max: True} }
	either := apply(OpOr, variable(0), variable(1), variable(2))
	var cases []string
	record := func(read Reader) bool {
		text := ""
		_, err := either.Evaluate(func(v VariableID) Value {
			text += fmt.Sprint(read(v))
			return read(v)
		})
		cases = append(cases, text)
		return err == nil
	}
	require.True(t, Cases(boolean, 4, record))
	require.Equal(t, []string{"000", "001", "01", "1"}, cases)
	require.False(t, Cases(boolean, 3, record))
}
