package format_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models/format"
)

func readExpanding(lines string) error {
	const start = "var level : 1..100 = 1\nvar huge : 0..1000000000 = 0\ninitial s\n"
	var reader format.Reader
	_, _, err := reader.ModelFrom("big.iofts", strings.NewReader(start+lines))
	return err
}

func TestAModelPastALimitIsRefusedBeforeItIsExpanded(t *testing.T) {
	const (
		tooMany   = "this line stands for more than the limit of 100000 transitions"
		tooLong   = `the file stands for more than the limit of 16 MiB of text when it is written out`
		tooVaried = "the arguments of actions can have more than 1000000 values in all; use smaller ranges"
		// wide is within the limits by itself, and its rules take some 100 MB.
		wide = "for x in 1..300: for y in 1..300: s -> s : ?move(x, y)\n"
	)
	for _, c := range []struct{ name, lines, want string }{
		{"many lines", strings.Repeat(wide, 40), "13:1: " + tooLong},
		{"a last line", wide + "for x in 1..400: for y in 1..400: s -> s : ?jump(x, y)", "5:1: " + tooMany},
		{"a long row", wide + "for x in 1..90000: s -> s : ?go" + strings.Repeat(" !step", 40), "5:1: " + tooLong},
		{"a row of arguments", wide + "for x in 1..90000: s -> s : ?go" + strings.Repeat(" !o(x)", 11), "5:1: " + tooVaried},
		{"a variable", wide + "s -> s : !at(huge)", "5:1: " + tooVaried},
		{"a variable for each value", "for x in 1..90000: s -> s : ?ask !at(x, level)", "4:1: " + tooVaried},
	} {
		t.Run(c.name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := readExpanding(c.lines)
			runtime.ReadMemStats(&after)
			require.EqualError(t, err, "big.iofts:"+c.want)
			require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(10<<20))
		})
	}
}

func TestOnlyTheValuesOfVisibleActionsCount(t *testing.T) {
	require.NoError(t, readExpanding("hide at\ns -> s : !at(huge)"))
	require.NoError(t, readExpanding("for x in 1..10000: s -> s : !at(x, level)"))
	require.Error(t, readExpanding("for x in 1..10000: s -> s : !at(x, level)\ns -> s : ?one(1)"))
}
