package format

import (
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

// The files in testdata/stored are as users keep them. Every later version must read them the same.
func TestStoredFilesStillOpen(t *testing.T) {
	var r Reader
	b, err := r.Behaviour("testdata/stored/version-1.iofts")
	require.NoError(t, err)
	require.Equal(t, `a; "b c"; a | "b c"; from s0; s0 ?"SET k" s1 a; s1 !e"say \"ok\"" s0 true; s1 tau s1 !a & "b c"`,
		describeBehaviour(b))
	require.Len(t, b.Declared, 2)
	require.Len(t, b.States, 3)
	plan, err := r.Plan("testdata/stored/version-1.json")
	require.NoError(t, err)
	require.Equal(t, `&{["b c"] [{a [?"SET k" !e"say \"ok\"" delta] []}] 1  <nil> }`, fmt.Sprint(plan))
}

func TestAStoredPlanWithKeptTestsOpensAndIsWrittenAlike(t *testing.T) {
	const path = "testdata/stored/version-1-since.json"
	var warnings []string
	plan, err := warningReader(&warnings).Plan(path)
	require.NoError(t, err)
	require.Empty(t, warnings)
	require.Equal(t, models.Digest("0123456789abcdef"), plan.Model)
	require.Equal(t, new("v1.2"), plan.Since)
	const steps = `[{a [] [{?"SET k" delta ?"SET k" !ok delta fedcba9876543210}]} {"b c" [delta] []}]`
	require.Equal(t, steps, fmt.Sprint(plan.Steps))

	written, err := Writer{}.Plan(plan)
	require.NoError(t, err)
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	require.JSONEq(t, string(stored), string(written))
}

func TestAStoredNetworkOpensWhole(t *testing.T) {
	var warnings []string
	b, err := warningReader(&warnings).Behaviour(storedNetwork)
	require.NoError(t, err)
	require.Empty(t, warnings)
	require.Equal(t, `power; lock; "night alarm"; lock => power`, describe(b.Products()))
	require.Equal(t, "[?reset !never said]", fmt.Sprint(b.Declared))
	require.Equal(t, []string{
		"var locked [false true] false",
		"var height [-1..3] 0",
		"var mode [day night] night",
		"hide [moved]",
		`component "window" [power] from idle of [idle broken]`,
		`component "" [true] from idle of [idle]`,
		`component "siren" ["night alarm"] from off of [off on]`,
		"window: idle idle ?up !refused [(& locked {lock})]",
		"window: idle idle ?up !moved !done [(& else (< height 3))] height=(+ height 1)",
		"window: idle idle ?where !at height mode (>= (% (* (- height) 2) 3) 1) [true]",
		"window: idle idle ?go 0 false [(<=> locked false)] height=-1",
		"window: idle idle ?go 0 true [(<=> locked true)] height=-1",
		"window: idle idle ?go 1 false [(<=> locked false)] height=0",
		"window: idle idle ?go 1 true [(<=> locked true)] height=0",
		": idle idle ?turn [{lock | power}] locked=(! locked) height=0",
		"siren: off on ?moved [(=> (!= mode day) (xor (<= height 2) (> height 0)))]",
		"siren: on off tau !ring(2) [true]",
		": idle idle ?set day [true] mode=day",
		": idle idle ?set night [true] mode=night",
	}, describeNetwork(b))
}
