package kconfig

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestValuesCompareAsNumbersWhereBothAreOne(t *testing.T) {
	for _, c := range []struct {
		a, b  Value
		order int
	}{
		{Value{"9", Int}, Value{"10", Untyped}, -1},
		{Value{"9", String}, Value{"10", String}, 1},
		{Value{"8", String}, Value{"010", Untyped}, 0},
		{Value{"10", Hex}, Value{"16", Untyped}, 0},
		{Value{"0xFF", Hex}, Value{"255", Int}, 0},
		{Value{"-1", Int}, Value{"0", Int}, -1},
		{Value{"-1", Int}, Value{"0x0", Hex}, 1},
		{Value{"0xffffffffffffffff", Hex}, Value{"0x1", Hex}, 1},
		{Value{"-9223372036854775808", Int}, Value{"-1", Int}, -1},
		{Value{"10000000000000000000000", Int}, Value{"2", Int}, -1}, // too large, so a text
		{Value{"", Int}, Value{"0", Untyped}, -1},
		{Value{"12", Int}, Value{"UNDEFINED", Untyped}, -1},
		{Value{"m", Tristate}, Value{"n", Bool}, 1},
		{Value{"UNDEFINED", Untyped}, Value{"n", Tristate}, -1},
	} {
		assert.Equal(t, c.order, compare(c.a, c.b), "%v and %v", c.a, c.b)
		for r := range AtLeast + 1 {
			assert.Equal(t, r.Holds(c.a, c.b), r.Mirrored().Holds(c.b, c.a), "%v %s %v", c.a, r, c.b)
		}
	}
}

func TestARangeReadsTheNumberThatStartsAText(t *testing.T) {
	for value, want := range map[Value]int64{
		{"", Int}: 0, {"NAME", Int}: 0, {"12kB", Int}: 12, {"-3", Int}: -3, {"0x10", Int}: 0, {"10", Hex}: 16,
		{"0xffffffffffffffff", Hex}: math.MaxInt64, {"-99999999999999999999", Int}: math.MinInt64,
	} {
		assert.Equal(t, want, value.Number(), "%v", value)
	}
}

func TestWhatAFileMayGiveToANumber(t *testing.T) {
	for value, want := range map[Value]bool{
		{"0", Int}: true, {"-12", Int}: true, {"007", Int}: false, {"", Int}: false, {"-", Int}: false, {"1 2", Int}: false,
		{"0x1", Int}: false, {"fF", Hex}: true, {"0X0", Hex}: true, {"0x", Hex}: false, {"-1", Hex}: false, {"", String}: true,
	} {
		assert.Equal(t, want, value.Type.Accepts(value.Text), "%v", value)
	}
}
