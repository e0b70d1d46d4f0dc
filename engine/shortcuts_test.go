package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/decide"
	"spinal/models"
)

// With so many devices the flat form is out of reach, so only the shortcuts can give a verdict.
const devices = 30

// An office has devices, each with a feature, and a desk with the feature ask. In the text of a device,
// # stands for its number.
type office struct {
	declarations string
	first        string // the first device, if it is not like the others
	others       string
	desk         string
}

const (
	plainDevice   = "off -> on : ?on# !ready#\non -> off : ?off#"
	plainDesk     = "idle -> idle : ?ask !ok"
	forgetfulDesk = "idle -> busy : ?ask\nbusy -> idle : !ok [!used]\nbusy -> idle : !bad [used]"
	patientDesk   = "idle -> busy : ?ask\nbusy -> idle : !ok"
	used          = "var used : bool = false"
	wiredDevice   = "off -> on : ?on# !ready# [!mains]\non -> off : ?off#"
	mains         = "var mains : bool = false\ninitial s\ns -> s : ?flip / mains := !mains\n"
	stuckMains    = "var mains : bool = false\ninitial s\ns -> s : ?flip / mains := false\n"
	pokes         = "var poked : bool = false\ninitial s\ns -> s : ?poke [!ask]\n" +
		"s -> s : ?poke [ask] / poked := true\n"
	goesStale        = "\non -> stale : ?off#\nstale -> on : ?on# !wrong"
	remember         = " / used := true"
	secondUseIsWrong = "off -> on : ?on# !ready# [!used]\noff -> on : ?on# !wrong [used]\non -> off : ?off#" + remember
)

func (o office) model(t *testing.T) *models.Behaviour {
	var text strings.Builder
	fmt.Fprintf(&text, "features %s, ask\n%s\n", allDevices(), o.declarations)
	for i := range devices {
		device := o.others
		if i == 0 && o.first != "" {
			device = o.first
		}
		device = "component device# [f#]\ninitial off\n" + device + "\nend\n"
		text.WriteString(strings.ReplaceAll(device, "#", fmt.Sprint(i)))
	}
	fmt.Fprintf(&text, "component desk [ask]\ninitial idle\n%s\nend\n", o.desk)
	return parse(t, text.String())
}

func allDevices() (all models.Product) {
	for i := range devices {
		all = append(all, models.FeatureName(fmt.Sprint("f", i)))
	}
	return all
}

func TestLargeNetworksAreDecided(t *testing.T) {
	t.Parallel()
	anyDevice := "(" + strings.ReplaceAll(allDevices().String(), ",", " | ") + ")"
	anyOther := strings.Replace(anyDevice, "f0 | ", "", 1)
	plain := office{others: plainDevice, desk: patientDesk}
	wired := office{declarations: mains, others: wiredDevice, desk: patientDesk}
	for name, c := range map[string]struct {
		spec, impl office
		failing    [4]string // old, spinal, orthogonal, full
	}{
		"a memory that nothing reads": {
			wired, office{declarations: mains + used, others: wiredDevice + remember, desk: plainDesk},
			[4]string{"false", "false", "false", "false"},
		},
		"the desk remembers one device": {
			wired, office{mains + used, wiredDevice + remember, wiredDevice, forgetfulDesk},
			[4]string{"false", "f0 & ask", "f0 & ask", "f0 & ask"},
		},
		"the desk remembers any device": {
			plain, office{declarations: used, others: plainDevice + remember, desk: forgetfulDesk},
			[4]string{"false", "ask & " + anyDevice, "ask & " + anyDevice, "ask & " + anyDevice},
		},
		"the desk is always wrong": {
			wired, office{declarations: mains, others: wiredDevice, desk: "idle -> idle : ?ask !bad"},
			[4]string{"false", "ask", "false", "ask"},
		},
		"a device takes a silent step more": {
			wired, office{mains, strings.Replace(wiredDevice, "!ready", "tau !ready", 1), wiredDevice, plainDesk},
			[4]string{"false", "false", "false", "false"},
		},
		// The switch by itself has the right traces. Only the desk, which is right, shows the fault.
		"the switch is stuck": {
			office{declarations: mains, others: wiredDevice, desk: "idle -> idle : ?ask !is(mains)"},
			office{stuckMains, "", wiredDevice, "idle -> idle : ?ask !is(mains)"},
			[4]string{"false", "ask", "false", "ask"},
		},
		// The loop to the second use is cycle-free only if another device moves inside it.
		"the second use of a device is wrong": {
			plain, office{used, secondUseIsWrong, plainDevice, plainDesk},
			[4]string{"f0", "f0 & (ask | " + anyOther + ")", "f0 & ask", "f0"},
		},
		"a used device may have gone stale": {
			plain, office{"", plainDevice + goesStale, plainDevice, plainDesk},
			[4]string{"f0", "f0 & (ask | " + anyOther + ")", "f0 & ask", "f0"},
		},
		"a poke is new only by what nothing reads": {
			office{declarations: pokes, others: plainDevice},
			office{pokes + used, secondUseIsWrong, plainDevice, ""},
			[4]string{"f0", "f0 & (ask | " + anyOther + ")", "f0 & ask", "f0"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			options := engine.CheckOptions{Tested: allDevices()}
			spec := c.spec.model(t)
			report, err := engine.Check(endingAfter(t, 1_500_000), spec, c.impl.model(t), options)
			require.NoError(t, err)
			for i, property := range properties {
				differs := fmt.Sprintf("(%s) xor (%s)", report.Verdicts[property].Failing, c.failing[i])
				explanation, err := engine.Explain(t.Context(), spec.Products(), where(differs)...)
				require.NoError(t, err)
				require.False(t, explanation.Satisfiable, "%s: %s", property, differs)
			}
		})
	}
}

func TestPastALimitAWitnessStillCounts(t *testing.T) {
	// Every device takes the tick, so no slice is smaller than the whole.
	const tick = "\noff -> off : ?tick"
	spec := office{others: plainDevice + tick, desk: patientDesk}
	impl := office{used, secondUseIsWrong + tick, plainDevice + tick, spec.desk}
	options := engine.CheckOptions{Tested: allDevices()}
	report, err := engine.Check(endingAfter(t, 300_000), spec.model(t), impl.model(t), options)
	require.Error(t, err)
	require.Equal(t, engine.Fails, report.Verdicts[engine.Full].Outcome)
	require.Equal(t, "?on0 !ready0 ?off0 ?on0 !wrong", report.Verdicts[engine.Full].Witness.Trace.String())
	for _, verdict := range report.Verdicts {
		require.NotEqual(t, engine.Holds, verdict.Outcome)
	}
}

func TestTheCriterionTakesBisimilarComponentsAndNothingElse(t *testing.T) {
	const shared = "var n : 0..2 = 0\ncomponent reader\ninitial s\ns -> s : ?read !is(n)\nend\ncomponent c\ninitial s\n"
	const counter = "s -> s : ?up [n < 2] / n := n + 1\ns -> s : ?reset [n == 0]\n"
	const byCases = "s -> s : ?up [n == 0] / n := 1\ns -> s : ?up [n == 1] / n := 2\ns -> s : ?reset [n < 1] / n := 0\n"
	unrolled := strings.ReplaceAll(counter, "-> s", "-> t") + strings.ReplaceAll(counter, "s ->", "t ->")
	for impl, applies := range map[string]bool{
		counter:  true,
		byCases:  true,
		unrolled: true,
		strings.Replace(counter, "n + 1", "2", 1):           false,
		strings.Replace(counter, "n == 0", "n == 0 & f", 1): false,
		counter + "s -> t : ?reset [n == 0]\n":              false,
	} {
		spec := parse(t, "features f\n"+shared+counter+"end")
		report, err := engine.Check(t.Context(), spec, parse(t, shared+impl+"end"), engine.CheckOptions{})
		require.NoError(t, err)
		require.Equal(t, applies, len(report.Criterion.Differences) == 0, impl)
	}
}

func TestAMergedCheckNeedsOneBisimulationForAllProducts(t *testing.T) {
	// No product has the last transition after ?a, but the merged projection does.
	const shared = "features f\ncomponent c\ninitial s\ns -> t : ?a [f]\nt -> s : !x [f]\n"
	spec, impl := parse(t, shared+"end"), parse(t, shared+"t -> s : !y [!f]\nend")
	options := onlyFull
	for merged, want := range map[bool]engine.Outcome{false: engine.Holds, true: engine.Fails} {
		options.Merged = merged
		report, err := engine.Check(t.Context(), spec, impl, options)
		require.NoError(t, err)
		require.Equal(t, want, report.Outcome())
	}
}

func TestAHiddenChoiceKeepsItsReadersInOneSlice(t *testing.T) {
	// Each reader by itself may give either answer. Only together do they show the fault.
	const coins = `var a : 0..2 = 0
var b : 0..2 = 0
hide heads, tails
initial s
s -> t : !heads / a := 1, b := %d
s -> t : !tails / a := 2, b := %d
component left
  initial s
  s -> s : ?left !l(a) [a > 0]
end
component right
  initial s
  s -> s : ?right !r(b) [b > 0]
end`
	spec, impl := parse(t, fmt.Sprintf(coins, 1, 2)), parse(t, fmt.Sprintf(coins, 2, 1))
	report, err := engine.Check(t.Context(), spec, impl, onlyFull.Tuned(shortcutsFirst(decide.AllShortcuts)))
	require.NoError(t, err)
	require.Equal(t, engine.Fails, report.Outcome())
}

func TestTheOrderOfReceiversMattersWhereTheyAssign(t *testing.T) {
	const (
		head   = "var n : 0..2 = 0\ninitial s\ns -> s : ?read !is(n)\n"
		first  = "component first\ninitial s\ns -> s : ?set / n := 1\nend\n"
		second = "component second\ninitial s\ns -> s : ?set / n := 2\nend\n"
	)
	report, err := engine.Check(t.Context(), parse(t, head+first+second), parse(t, head+second+first), onlyFull)
	require.NoError(t, err)
	require.Equal(t, "?set ?read !is(1)", report.Verdicts[engine.Full].Witness.Trace.String())
}

func TestAReceiverAssignsAfterItsSender(t *testing.T) {
	// Where the guard holds, both receivers would store 0. But the sender has changed n by then.
	const shared = "var n : 0..1 = 0\nvar m : 0..1 = 0\ninitial s\ns -> s : !go / n := 1\ns -> s : ?read !is(m)\n" +
		"component receiver\ninitial s\ns -> s : ?go [n == 0] / m := "
	report, err := engine.Check(t.Context(), parse(t, shared+"n\nend"), parse(t, shared+"0\nend"), onlyFull)
	require.NoError(t, err)
	require.Equal(t, engine.Fails, report.Outcome())
}

// requireFault explores a model, and wants an error with the given words, or none if there are none.
func requireFault(t *testing.T, text, want string) {
	t.Helper()
	_, err := engine.Flatten(t.Context(), parse(t, text), engine.Scope{})
	if want == "" {
		require.NoError(t, err, text)
	} else {
		require.ErrorContains(t, err, want, text)
	}
}

func TestAFaultInARunIsAnErrorWithItsLineProductAndTrace(t *testing.T) {
	const head = "features f\nvar n : 0..2 = 0\ninitial s\n"
	const receiver = "component c\ninitial s\ns -> s : ?go [n == 0] / n := n + 1\nend"
	for _, c := range []struct{ text, want string }{
		{"s -> s : ?up [f] / n := n + 1", ":4:1: n becomes 3, which is out of its range (line 2)"},
		{"s -> s : ?up [f] / n := n + 1", ", on the trace ?up ?up ?up, in the product f"},
		{"s -> s : ?a [!f & 4 % n == 0]", ":4:1: this takes a remainder by zero, at the start, in the product without"},
		{"s -> s : ?a !b(4 % n)", "remainder by zero"},
		{"s -> s : !go / n := 2\n" + receiver, ":7:1: n becomes 3"},
		{"s -> s : ?up [n < 2] / n := n + 1", ""},
		{"s -> t : ?up / n := n + 1", ""},
		{"s -> t : ?a [f]\nt -> t : ?up [!f] / n := n + 1", ""},
		{"s -> s : ?a [n != 0 & 4 % n == 0 | f & false] / n := 0", ""},
	} {
		requireFault(t, head+c.text, c.want)
	}
}

func TestATestedProductOutOfScopeMustKeepToTheRangesToo(t *testing.T) {
	b := parse(t, "features f\nvar n : 0..1 = 0\ninitial s\ns -> s : ?up [n == 0 | f] / n := n + 1")
	_, err := engine.NewTransitions(t.Context(), b, models.Product{"f"}, engine.Scope{Where: where("!f")})
	require.ErrorContains(t, err, "n becomes 2")
}
