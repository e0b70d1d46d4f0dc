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

func TestStoredShorthandAndRequirementsOpenWhole(t *testing.T) {
	var warnings []string
	b, err := warningReader(&warnings).Behaviour(storedTemplates)
	require.NoError(t, err)
	require.Empty(t, warnings)
	require.Equal(t, []string{
		"var lit[0] [false true] false",
		"var lit[1] [false true] false",
		"var level[day] [0..4] 1",
		"var level[night] [0..4] 1",
		"var chosen [0..1] 0",
		"var mode [day night] day",
		"hide []",
		`component "lamp(0)" [true | dim] from idle of [idle]`,
		`component "lamp(1)" [false | dim] from idle of [idle]`,
		`component "panel" [true] from idle of [idle]`,
		"lamp(0): idle idle ?press 0 [true] lit[0]=(! lit[0]) chosen=0",
		"lamp(0): idle idle ?follow 0 1 [lit[1]]",
		"lamp(1): idle idle ?press 1 [true] lit[1]=(! lit[1]) chosen=1",
		"panel: idle idle ?ask !all_on [(& lit[0] lit[1])]",
		"panel: idle idle ?ask !at (div (element (index mode) level[day] level[night]) 2) " +
			"[(& else (| (& {any} (!= 0 chosen) (! lit[0])) (& {any} (!= 1 chosen) (! lit[1]))))]",
		"panel: idle idle ?clear [true] lit[0]=(update (index chosen) false) lit[1]=(update (index chosen) false)",
	}, describeNetwork(b))
	require.Equal(t, []string{
		"always lit[last] => dim: [] [] [] dim | !dim (! (=> lit[1] {dim}))",
		"never !all_on, delta [!dim] after ?press, ?clear until ?ask: " +
			"[!all_on delta] [?press ?clear] [?ask] !dim {!dim}",
		"never ?press(0) after !at(0): [?press(0)] [!at(0)] [] true true",
		"never ?press(1) after !at(0): [?press(1)] [!at(0)] [] true true",
	}, describeRequirements(b))
	requireSameNetwork(t, b)
}
